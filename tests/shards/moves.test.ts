import { describe, expect, it } from 'vitest'
import { actor, onEachDatabase, sharedApp } from '../support/databases.ts'
import { accountOn, Comment, clustered, collect, Note, notebook, titlesOn } from './support.ts'

const [ann, bob] = [actor(1), actor(2)]
const STEPS = ['frozen', 'copied', 'verified', 'released', 'switched', 'cleaned']
const crash = new Error('Crashed')

onEachDatabase('moving a shard key', ({ url }) => {
  const app = sharedApp({ ...notebook, ...clustered(url) })
  const whereabouts = async (id) => [await titlesOn(app, 'north', id), await titlesOn(app, 'south', id)]
  async function account() {
    const accountId = await accountOn(app, 'north')
    await app.db(Note).createMany(['a', 'b'].map((title) => ({ accountId, title })))
    return accountId
  }
  /** Runs a move up to a step, where it stands still as if its process had been stopped. */
  function halted(key, at) {
    return new Promise((resolve, reject) => {
      const onStep = (step) => step === at && new Promise((goOn) => resolve(() => goOn() ?? move))
      const move = app.shards.move(key, 'south', { onStep })
      move.catch(reject)
    })
  }

  it('takes rows, trash, history and grants along unchanged, and leaves other keys alone', async () => {
    const [accountId, neighbour] = [await accountOn(app, 'north'), await account()]
    const inKey = (work) => app.db.shard(accountId, work)
    const id = await inKey(async () => {
      const notes = app.dbAs(ann)(Note)
      const values = {
        price: '123456789012345678.90',
        details: { b: [1, null], a: 'ü' },
        picture: Uint8Array.of(0, 255),
      }
      const child = await notes.create({ title: 'Child', ...values })
      const parent = await notes.create({ title: 'Parent' })
      await notes.update(child.id, { parentId: parent.id })
      await app
        .db(Comment)
        .createMany(Array.from({ length: 1200 }, (_, at) => ({ noteId: child.id, text: `No. ${at}` })))
      await app.dbAs(ann).grants(Note, child.id).give({ user: bob }, 'read')
      await app.db(Note).delete((await notes.create({ title: 'Trashed' })).id)
      return child.id
    })
    const view = () =>
      inKey(async () => ({
        notes: await app.db(Note).withDeleted().with('comments').all(),
        history: (await app.db.history(Note, id).list()).map((entry) => ({ ...entry, id: undefined })),
        shared: await app.dbAs(bob)(Note).select('title').all(),
      }))
    const before = await view()

    const steps = []
    expect(await app.shards.move(accountId, 'south', { onStep: (step) => steps.push(step) })).toBe(3 + 1200 + 5 + 1)
    expect(steps).toEqual(STEPS)
    expect(await view()).toEqual(before)
    expect(before.shared).toEqual([{ title: 'Child' }])
    expect(await whereabouts(accountId)).toEqual([[], ['Child', 'Parent', 'Trashed']])
    expect(await whereabouts(neighbour)).toEqual([['a', 'b'], []])

    await app.shards.move(accountId, 'north')
    expect(await view()).toEqual(before)
    expect(await app.shards.move(accountId, 'north')).toBe(0)
  })

  describe.each(STEPS.slice(0, -1))('that stops once %s', (step) => {
    it('shows each row once, can be resumed, and is not harmed by the first run waking up', async () => {
      const accountId = await account()
      const across = app.db(Note).where({ accountId }).acrossShards()
      const wake = await halted(accountId, step)
      expect([await across.count(), (await collect(across.stream())).length]).toEqual([2, 2])
      expect((await app.shards.status()).moves).toMatchObject([{ key: String(accountId) }])

      const writing = app.db(Note).create({ accountId, title: 'c' })
      await app.shards.move(accountId, 'south')
      await writing
      await wake()
      expect((await whereabouts(accountId)).map((titles) => titles.sort())).toEqual([[], ['a', 'b', 'c']])
      expect((await app.shards.status()).moves).toEqual([])
    })

    it('can be cancelled, or is finished if it is too late', async () => {
      const accountId = await account()
      const wake = await halted(accountId, step)
      await app.shards.cancel(accountId)
      await app.db(Note).create({ accountId, title: 'c' })
      const isLate = ['released', 'switched'].includes(step)
      const outcome = await wake().then(
        () => 'moved',
        ({ code }) => code,
      )
      expect(outcome).toMatch(isLate ? 'moved' : /^shard_(move_refused|copy_differs)$/)
      const [north, south] = (await whereabouts(accountId)).map((titles) => titles.sort())
      expect(isLate ? [south, north] : [north, south]).toEqual([['a', 'b', 'c'], []])
    })
  })

  it('keeps the rows where they are if the copy differs', async () => {
    const accountId = await account()
    const spoil = () => app.db.sql`update note set hits = 9 where account_id = ${accountId}`.on('south').run()
    const onStep = (step) => step === 'copied' && spoil()
    await expect(app.shards.move(accountId, 'south', { onStep })).rejects.toMatchObject({ code: 'shard_copy_differs' })
    await app.db(Note).create({ accountId, title: 'c' })
    expect([
      await app.shards.locate(accountId),
      await app.db(Note).where({ accountId }).acrossShards().count(),
    ]).toEqual(['north', 3])
    await app.shards.move(accountId, 'south')
    expect(await app.db(Note).where({ accountId }).sum('hits')).toBe(0)
  })

  it('lets writers go on after a failure, and refuses an unknown shard', async () => {
    const accountId = await account()
    const onStep = (step) => step === 'copied' && Promise.reject(crash)
    await expect(app.shards.move(accountId, 'south', { onStep })).rejects.toBe(crash)
    await app.db(Note).create({ accountId, title: 'c' })
    await app.shards.cancel(accountId)
    expect((await whereabouts(accountId)).map(({ length }) => length)).toEqual([3, 0])
    await expect(app.shards.move(accountId, 'odd')).rejects.toThrow('is not one of the shards: north, south')
  })

  it('waits for a transaction that is under way', async () => {
    const accountId = await account()
    let start
    const moving = new Promise((resolve) => {
      start = resolve
    }).then(() => app.shards.move(accountId, 'south'))
    await app.db.transaction(
      async () => {
        await app.db(Note).create({ title: 'c' })
        start()
        await new Promise((resolve) => setTimeout(resolve, 300))
        await app.db(Note).create({ title: 'd' })
      },
      { shard: accountId },
    )
    await moving
    expect((await whereabouts(accountId)).map(({ length }) => length)).toEqual([0, 4])
  })
})
