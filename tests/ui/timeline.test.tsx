import { defineModule, field, model, policy, route } from 'purlin'
import { Timeline } from 'purlin/ui'
import { expect, test } from 'vitest'
import { loggedApp } from '../data/support.ts'
import { actor, onEachDatabase } from '../support/databases.ts'
import { textOf } from '../web/support.ts'

const Room = model('room', { seats: field.integer(), visits: field.integer().default(0) }, { history: true })
const routes = [
  route('/:id', ({ params }) => (
    <Timeline
      of={Room}
      id={Number(params.id)}
      except={['visits']}
      aside={(_entry, isLatest) => isLatest && <b>Now</b>}
    />
  )),
]
const policies = [policy(Room, { read: () => true, history: () => true })]

const reader = defineModule({ name: 'reader', authenticator: { visitor: async () => actor(1), signInPath: '/' } })

onEachDatabase('a timeline', ({ name, url }) => {
  const { app } = loggedApp(url, { models: [Room], policies, routes, modules: [reader] })

  async function roomWith(counter, changes) {
    const { id } = await app.db(Room).create({ seats: 0 })
    await app.db.transaction(async () => {
      for (let value = 1; value <= changes; value++) await app.db(Room).update(id, { [counter]: value })
    })
    return id
  }

  /** The seats that each page's entries set, following the link to older ones. */
  async function pagesOf(id, query = '') {
    const html = await textOf(app.fetch(`/${id}${query}`))
    const seats = [...html.matchAll(/<ins>(\d+)<\/ins>/g)].map(([, count]) => Number(count))
    const [, older] = /href="([^"]*)" rel="next"/.exec(html) ?? []
    return [{ seats, hasLatest: html.includes('<b>Now</b>') }, ...(older ? await pagesOf(id, older) : [])]
  }

  test('leads through every entry once, and marks only the latest', async () => {
    const id = await roomWith('seats', 74)
    const pages = await pagesOf(id)
    expect(pages.flatMap(({ seats }) => seats)).toEqual(Array.from({ length: 75 }, (_, at) => 74 - at))
    expect(pages.map(({ hasLatest }) => hasLatest)).toEqual([true, false, false])
    for (const before of ['abc', '-1', '999999999999999', '9'.repeat(30)])
      expect((await pagesOf(id, `?before=${before}`))[0].seats[0], before).toBe(74)
  })

  // Its 510 writes are slow on a server, and its statements are those of the test above.
  if (name === 'SQLite')
    test('stops reading in a long run of entries that it leaves out, and goes on from there', async () => {
      const pages = await pagesOf(await roomWith('visits', 510))
      expect(pages.map(({ seats }) => seats)).toEqual([[], [0]])
    })
})
