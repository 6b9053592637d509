import { copyFileSync } from 'node:fs'
import { join } from 'node:path'
import { createApp, field, model, route } from 'purlin'
import { devtools } from 'purlin/devtools'
import { describe, expect, it, onTestFinished } from 'vitest'
import { project } from '../support/cli.ts'
import { recordingLogger, textOf } from '../web/support.ts'

const Team = model('team', { name: field.text() })
const task = (fields = {}, options = {}) =>
  model('task', { team: field.integer(), ...fields }, { shardBy: 'team', history: true, ...options })
const Task = task({ title: field.text() })
const file = (name, options) => ({ url: `sqlite:data/${name}.db`, ...options })
const CLUSTER = {
  second: file('second', { shard: true }),
  odd: file('odd', { tickets: 'odd' }),
  even: file('even', { tickets: 'even' }),
}

function appIn({ folder }, options) {
  const app = createApp({ root: folder, env: {}, pages: false, models: [Task], logger: recordingLogger(), ...options })
  onTestFinished(() => app.close())
  return app
}

describe('what cannot be sharded', () => {
  it.each([
    [[task({ code: field.text().unique() })], "Make it unique for each key: ['team', 'code']"],
    [[task({ code: field.text() }, { key: ['code'] })], "no database could keep ['code'] unique"],
    [[task({ team: field.integer().optional() })], 'cannot be sharded by "team"'],
    [[task({}, { shardBy: 'teem' })], 'names "teem" in shardBy'],
    [[task({}, { managed: false })], 'both sharded and unmanaged'],
    [[Task, model('pin', { task: field.ref(Task) })], 'has a ref "task" to a sharded model'],
    [
      [Task, model('board', { team: field.integer(), tasks: field.manyToMany(Task) }, { shardBy: 'team' })],
      'a through model',
    ],
    [[Team, task({ team: field.ref(Team, { onDelete: 'cascade' }) })], 'crosses connections'],
    [[Task, model('loose', {}, { connection: 'shards' })], 'without a shard key'],
  ])('is refused at the start (%#)', (models, problem) => {
    expect(() => createApp({ env: {}, models }).database).toThrow(problem)
  })

  it.each([
    [{ a: file('a', { shard: true }), b: file('b', { shard: true }) }, 'no ticket server'],
    [{ ...CLUSTER, third: file('second', { shard: true }) }, 'same database as another of the shards'],
    [{ ...CLUSTER, third: file('third', { shard: true, tablePrefix: 'x' }) }, 'is unlike "second"'],
    [{ ...CLUSTER, even: file('even', { tickets: 'odd' }) }, 'second ticket server for odd ids'],
    [{ ...CLUSTER, odd: file('second', { tickets: 'odd' }) }, 'both a shard and a ticket server'],
    [{ shards: file('shards') }, 'a name that sharded models need'],
    [{ a: file('a', { shard: 'yes' }) }, 'true, false or full'],
  ])('and so is a bad cluster (%#)', (connections, problem) => {
    expect(() => createApp({ env: {}, models: [Task], connections }).database).toThrow(problem)
  })
})

it('has no shards without a sharded model', async () => {
  const app = createApp({ env: {}, models: [Team] })
  await expect(app.db.shard(1, () => {})).rejects.toMatchObject({ code: 'no_shards' })
  expect(() => app.db(Team).acrossShards()).toThrow('is not sharded')
})

it('grows from one database to two shards, through migrations, with ids and history intact', async () => {
  const site = project({})
  const laptop = appIn(site)
  await laptop.migrations.make()
  await laptop.migrations.up()
  const old = await laptop.db(Task).createMany(['a', 'b'].map((title) => ({ team: 1, title })))
  await laptop.close()

  const Renamed = task({ name: field.text().renamedFrom('title') })
  const databases = { models: [Renamed], database: file('app', { shard: 'full' }), connections: CLUSTER }
  const app = appIn(site, databases)
  await app.migrations.make({ name: 'rename' })
  await expect(app.migrations.assertApplied()).rejects.toMatchObject({ code: 'pending_migrations' })
  expect(
    (await app.migrations.up())
      .filter((name) => !name.startsWith('purlin/') && name.includes('rename'))
      .map((name) => name.split(' on ')[1]),
  ).toEqual(['main', 'second'])
  expect((await app.check()).map(({ problem }) => problem)).toEqual([])

  const added = await app.db(Renamed).create({ team: 2, name: 'c' })
  expect(added.id).toBeGreaterThan(old[1].id)
  expect([await app.shards.locate(1), await app.shards.locate(2)]).toEqual(['main', 'second'])
  await app.shards.move(1, 'second')
  const [created] = await app.db.shard(1, () => app.db.history(Renamed, old[0].id).list())
  expect(created.changes.name).toEqual({ from: null, to: 'a' })

  expect(await app.migrations.down()).toHaveLength(2)
  const pending = (await app.migrations.status()).filter(({ state }) => state === 'pending')
  expect(pending.map(({ connection }) => connection)).toEqual(['shards/main', 'shards/second'])
})

it('gives ids while one ticket server is down, and refuses servers that have swapped roles', async () => {
  const site = project({ 'data/broken.db': 'This is no database, and is long enough to be taken for one.'.repeat(9) })
  const start = (connections) => appIn(site, { connections: { ...CLUSTER, ...connections } })
  const idsFrom = async (app) => {
    const rows = Array.from({ length: 100 }, () => ({ team: 1, title: 'Task' }))
    return [...(await app.db(Task).createMany(rows)), ...(await app.db(Task).createMany(rows))].map(({ id }) => id)
  }
  const whole = start()
  await whole.migrations.make()
  await whole.migrations.up()
  const lame = start({ odd: file('broken', { tickets: 'odd' }) })
  await lame.migrations.assertApplied()

  const [both, even] = [await idsFrom(whole), await idsFrom(lame)]
  expect([new Set(both.map((id) => id % 2)).size, even.every((id) => id % 2 === 0)]).toEqual([2, true])
  expect(new Set([...both, ...even]).size).toBe(400)
  expect(lame.options.logger.lines).toMatchObject([{ level: 'warn', connection: 'odd' }])
  const swapped = start({ odd: file('even', { tickets: 'odd' }), even: file('odd', { tickets: 'even' }) })
  await expect(idsFrom(swapped)).rejects.toThrow('did not give odd ids before')
})

it('gives no id twice after a ticket server is restored as the manual says', async () => {
  const site = project({})
  const [live, backup] = ['odd', 'backup'].map((name) => join(site.folder, `data/${name}.db`))
  const write = async (prepare) => {
    const app = appIn(site, { connections: { second: CLUSTER.second, odd: CLUSTER.odd } })
    await prepare?.(app)
    const { id } = await app.db(Task).create({ team: 1, title: 'Task' })
    await app.close()
    return id
  }
  await write((app) => app.migrations.make().then(() => app.migrations.up()))
  copyFileSync(live, backup)
  const latest = await write()
  copyFileSync(backup, live)
  const resetCounters = (app) => app.db.sql`delete from purlin_ticket_counters`.on('odd').run()
  expect(await write(resetCounters)).toBeGreaterThan(latest)
})

it('says so when the key to move has no rows, as after a slip of the finger', async () => {
  const site = project({
    'app.ts': `import { createApp, field, model } from 'purlin'
      export default createApp({ models: [model('task', { team: field.integer() }, { shardBy: 'team' })] })`,
  })
  const app = appIn(site, { models: [model('task', { team: field.integer() }, { shardBy: 'team' })] })
  await app.migrations.make()
  await app.migrations.up()
  expect((await site.purlin(['shards', 'move', '77', 'main'])).output).toBe(
    'The key "77" has no rows yet. They will go to "main".\n',
  )
})

it('shows in the toolbar where each query ran, and takes asking every shard for no repeat', async () => {
  const count = (ctx) => ctx.app.db(Task).acrossShards().count()
  const app = appIn(project({}), {
    mode: 'development',
    connections: { ...CLUSTER, third: file('third', { shard: true }) },
    modules: [devtools()],
    routes: [
      route('/once', async (ctx) => {
        await ctx.app.db(Task).create({ team: 1, title: 'Task' })
        await ctx.app.db(Task).where({ team: 1 }).all()
        await ctx.app.db(Task).where({ team: 1 }).exists()
        return ctx.html(await count(ctx))
      }),
      route('/twice', async (ctx) => ctx.html((await count(ctx)) + (await count(ctx)))),
    ],
  })
  await app.migrations.make()
  await app.migrations.up()
  const once = await textOf(app.fetch('/once'))
  expect(['on second', 'on third', 'Repeated'].map((text) => once.includes(text))).toEqual([true, true, false])
  expect(await textOf(app.fetch('/twice'))).toContain('Repeated 2 times with the same values')
})

it('leaves out a shard whose URL is empty', async () => {
  const config = { second: { url: `\${SECOND:-}`, shard: true }, odd: { url: `\${ODD:-}`, tickets: 'odd' } }
  const app = appIn(project({ 'config/database.json': JSON.stringify(config) }))
  await app.migrations.up()
  expect((await app.shards.status()).shards).toEqual([{ name: 'main', keys: 0, full: false }])
})
