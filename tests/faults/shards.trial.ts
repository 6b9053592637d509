import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { createApp } from 'purlin'
import { expect, it, onTestFinished } from 'vitest'
import { createScratchDatabase } from '../../src/sql/scratch.ts'
import { accountOn, Comment, Note, notebook, titlesOn } from '../shards/support.ts'
import { SERVERS, startServer } from '../sql/servers.ts'
import { project, ROOT } from '../support/cli.ts'
import { databases, onEachDatabase } from '../support/databases.ts'
import { findProgram } from '../support/programs.ts'
import { appWith, recordingLogger } from '../web/support.ts'

const ROLES = {
  main: {},
  north: { shard: true },
  south: { shard: true },
  odd: { tickets: 'odd' },
  even: { tickets: 'even' },
}
const COMMENTS = 3000

// With DIE_AFTER, the command is killed at exactly that line of its output.
const APP = `
import { createApp } from 'purlin'
import { notebook } from ${JSON.stringify(join(ROOT, 'tests/shards/support.ts'))}
const log = console.log
console.log = (line) => {
  log(line)
  if (process.env.DIE_AFTER && line.includes(process.env.DIE_AFTER)) process.kill(process.pid, 'SIGKILL')
}
export default createApp({ ...notebook, pages: false })`

async function siteOn(url) {
  const config = {}
  for (const [name, role] of Object.entries(ROLES)) {
    const scratch = await createScratchDatabase(url, { root: ROOT })
    onTestFinished(() => scratch.drop())
    config[name] = { url: scratch.url, ...role }
  }
  return project({ 'app.ts': APP, 'config/database.json': JSON.stringify(config) })
}

function appOf({ folder }) {
  const app = createApp({ ...notebook, root: folder, env: {}, pages: false, logger: recordingLogger() })
  onTestFinished(() => app.close())
  return app
}

/** Writes and reads one key from several apps until it is stopped. Gives the titles whose writes were acknowledged. */
function traffic(apps, accountId, tally) {
  const acknowledged = []
  let isOver = false
  let sent = 0
  async function write({ db }) {
    const title = `No. ${++sent}`
    await db.transaction(
      async () => {
        await db(Note).create({ title })
        await db(Note).update(tally.id, { hits: { increment: 1 } })
      },
      { shard: accountId },
    )
    acknowledged.push(title)
  }
  const reading =
    (refine) =>
    async ({ db }) => {
      const least = acknowledged.length + 1
      const count = await refine(db(Note).where({ accountId })).count()
      expect(count).toBeGreaterThanOrEqual(least)
      expect(count).toBeLessThanOrEqual(acknowledged.length + 1 + 2 * apps.length)
    }
  async function repeat(work, app) {
    for (; !isOver; await sleep(15))
      await work(app).catch((error) => error.code === 'shard_moving' || Promise.reject(error))
  }
  const works = [write, write, reading((notes) => notes), reading((notes) => notes.acrossShards())]
  const running = Promise.allSettled(apps.flatMap((app) => works.map((work) => repeat(work, app))))
  async function stop() {
    isOver = true
    return (await running).flatMap(({ reason }) => reason ?? [])
  }
  onTestFinished(stop)
  const flows = (from = acknowledged.length) =>
    expect.poll(() => acknowledged.length, { timeout: 30_000 }).toBeGreaterThan(from + 4)
  return { acknowledged, stop, flows }
}

onEachDatabase('a shard move under concurrent writes', ({ url }) => {
  it('loses and duplicates nothing, also when it is killed and resumed', async () => {
    const site = await siteOn(url)
    const apps = [appOf(site), appOf(site)]
    const [app] = apps
    await app.migrations.make()
    await app.migrations.up()
    const accountId = await accountOn(app, 'north')
    const tally = await app.db(Note).create({ accountId, title: 'Tally' })
    await app
      .db(Comment)
      .createMany(Array.from({ length: COMMENTS }, () => ({ accountId, noteId: tally.id, text: 'Hi' })))
    const { acknowledged, stop, flows } = traffic(apps, accountId, tally)

    for (const shard of ['south', 'north']) {
      await flows()
      await app.shards.move(accountId, shard)
    }
    await flows()

    const move = ['shards', 'move', String(accountId), 'south']
    const copying = site.launch(move)
    await copying.prints(/now wait/)
    await sleep(30)
    copying.child.kill('SIGKILL')
    await copying.ended
    expect((await site.purlin(move, { env: { DIE_AFTER: 'given the key up' } })).code).toBe(null)
    expect((await app.shards.status()).moves).toMatchObject([{ shard: 'north', step: 'copying', other: 'south' }])
    expect(await site.purlin(move)).toMatchObject({ code: 0, stdout: expect.stringContaining('is on "south"') })
    await flows()
    expect(await stop()).toEqual([])

    expect((await titlesOn(app, 'south', accountId)).sort()).toEqual([...acknowledged, 'Tally'].sort())
    expect(await titlesOn(app, 'north', accountId)).toEqual([])
    await app.db.shard(accountId, async () => {
      expect(await app.db(Note).withCount('comments').get(tally.id)).toMatchObject({
        hits: acknowledged.length,
        commentsCount: COMMENTS,
      })
      expect(await app.db.history(Note, tally.id).list()).toHaveLength(acknowledged.length + 1)
    })
  })
})

it('lists, cancels and refuses moves on the command line', async () => {
  const site = await siteOn(databases[0].url)
  const app = appOf(site)
  await app.migrations.make()
  await app.migrations.up()
  const key = String(await accountOn(app, 'north'))
  await site.purlin(['shards', 'move', key, 'south'], { env: { DIE_AFTER: 'Copied' } })
  const [status, refused] = await Promise.all([
    site.purlin(['shards', 'status']),
    site.purlin(['shards', 'move', key, 'north']),
  ])
  expect(status.stdout).toMatch(new RegExp(`north +1 +yes[^]*run: purlin shards move "${key}" south`))
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining('halfway through a move to "south"') })
  expect((await site.purlin(['shards', 'cancel', key])).stdout).toBe(`The key "${key}" is on "north".\n`)
})

it.skipIf(!SERVERS[0].programs.every(findProgram))('gives unique ids while either ticket server is down', async () => {
  const servers = []
  for (let count = 0; count < 2; count++) {
    const server = await startServer(SERVERS[0])
    onTestFinished(() => server.remove())
    servers.push(server)
  }
  const [odd, even] = servers
  const connections = { odd: { url: odd.url(), tickets: 'odd' }, even: { url: even.url(), tickets: 'even' } }
  const app = await appWith({ ...notebook, connections, logger: recordingLogger() })
  const accountId = await accountOn(app, 'main')
  const { id: noteId } = await app.db(Note).create({ accountId, title: 'Note' })
  const comments = Array.from({ length: 100 }, () => ({ accountId, noteId, text: 'Hi' }))
  const remainders = async () => {
    const made = await Promise.all([0, 1].map(() => app.db(Comment).createMany(comments)))
    return [...new Set(made.flat().map(({ id }) => id % 2))].sort()
  }

  expect(await remainders()).toEqual([0, 1])
  await odd.stop()
  expect(await remainders()).toEqual([0])
  await even.stop()
  await expect(app.db(Comment).createMany(comments)).rejects.toMatchObject({ status: 503 })
  await odd.start()
  expect(await remainders()).toEqual([1])
  await even.start()
  expect(await app.db(Comment).where({ accountId }).count()).toBe(600)
})
