import { setTimeout as sleep } from 'node:timers/promises'
import { createApp, field, model, policy, route } from 'purlin'
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest'
import { project } from '../support/cli.ts'
import { findProgram } from '../support/programs.ts'
import { recordingLogger } from '../web/support.ts'
import { REPLICATED } from './replication.ts'

const LAG = 3000
const PATIENCE = { timeout: 30_000, interval: 50 }
const SECRET = 'r3plicas-0123456789abcdefghijklmnopqrstuvwxyz'

const APP = `
import { createApp, field, model, policy, route } from 'purlin'
const Note = model('note', { text: field.text() })
export default createApp({
  pages: false,
  models: [Note],
  policies: [policy(Note, { public: { read: true, create: true } })],
  routes: [
    route('/notes/:text', {
      get: async (ctx) => ctx.json(await ctx.db(Note).where({ text: ctx.params.text }).count()),
      async post(ctx) {
        await ctx.db(Note).create({ text: ctx.params.text })
        return ctx.redirect(ctx.path)
      },
    }),
  ],
})`

const Note = model('note', { text: field.text() })
const named = (db, { params }) => db(Note).where({ text: params.text })
const counting = (path, count) => route(`${path}/:text`, async (ctx) => ctx.json(await count(ctx)))
const routes = [
  counting('/count', (ctx) => named(ctx.db, ctx).count()),
  counting('/primary', (ctx) => named(ctx.db, ctx).cached(0).count()),
  counting('/cached', (ctx) => named(ctx.db, ctx).cached(60).count()),
  counting('/remembered', (ctx) => ctx.cache.remember(ctx.path, { ttl: 60 }, () => named(ctx.db, ctx).count())),
  counting('/app', (ctx) => named(ctx.app.db, ctx).count()),
  counting('/transaction', (ctx) => ctx.db.transaction(() => named(ctx.db, ctx).count())),
  counting('/stream', async (ctx) => {
    let count = 0
    for await (const _ of named(ctx.db, ctx).stream()) count++
    return count
  }),
  counting('/write', async (ctx) => {
    await ctx.app.db(Note).create({ text: ctx.params.text })
    return named(ctx.db, ctx).count()
  }),
]

/** Keeps cookies for as long as a browser would. */
function browser() {
  const cookies = new Map()
  return async (url, init) => {
    const cookie = [...cookies].flatMap(([pair, until]) => (until > Date.now() ? pair : [])).join('; ')
    const response = await fetch(url, { ...init, redirect: 'manual', headers: cookie ? { cookie } : {} })
    for (const header of response.headers.getSetCookie())
      cookies.set(header.split(';')[0], Date.now() + Number(/Max-Age=(\d+)/.exec(header)[1]) * 1000)
    return response
  }
}

describe.each(REPLICATED)('replicas on $name', (kind) => {
  if (!kind.programs.every(findProgram)) return it.skip('needs the programs of the server')
  const logger = recordingLogger()
  const queries = []
  let primary
  let replica
  let app
  let urls
  const get = async (path, init) => (await app.fetch(path, init)).json()
  const lastReader = () => queries.findLast(({ sql }) => sql.includes('note')).connection
  const untilReplicaHas = (text, count) =>
    vi.waitFor(
      async () => expect([await get(`/count/${text}`), lastReader()]).toEqual([count, 'main replica 1']),
      PATIENCE,
    )
  const appOn = (database) =>
    createApp({
      env: {},
      mode: 'test',
      secret: SECRET,
      pages: false,
      models: [Note],
      policies: [policy(Note, { public: { read: true } })],
      routes,
      logger,
      database: { ...database, log: (query) => queries.push(query) },
    })

  beforeAll(async () => {
    primary = await kind.startPrimary()
    replica = await kind.startReplica(primary)
    const owner = createApp({ env: {}, database: primary.url() })
    await owner.db.sql`create database notes`.run().finally(() => owner.close())
    urls = [primary, replica].map((server) => server.url().replace(/\w+$/, 'notes'))
    app = appOn({ url: urls[0], replicas: [urls[1]], replicaLag: 60 })
    await app.migrations.up()
    await app.db.sql`create table note (id serial primary key, text varchar(255) not null)`.run()
    await untilReplicaHas('nothing', 0)
  })
  afterEach(() => replica.admin.sql(kind.resume).run())
  afterAll(async () => {
    await app?.close()
    await replica?.remove()
    await primary?.remove()
  })

  it('sends only what a page shows to the replica', async () => {
    await replica.admin.sql(kind.pause).run()
    await sleep(300)
    await app.db(Note).create({ text: 'held' })

    expect([await get('/count/held'), await get('/stream/held')]).toEqual([0, 0])
    for (const path of ['/primary', '/cached', '/remembered', '/app', '/transaction'])
      expect([path, await get(`${path}/held`)]).toEqual([path, 1])
    expect(await get('/count/held', { headers: { authorization: 'Bearer token' } })).toBe(1)
    expect((await app.fetch('/count/held')).headers.getSetCookie()).toEqual([])

    const written = await app.fetch('/write/held')
    expect(await written.json()).toBe(2)
    expect(written.headers.get('set-cookie')).toMatch(/^purlin_wrote=1; Max-Age=60;/)
  })

  it('never hides a write from its author: after a redirect, in another process, or once the cookie is gone', async () => {
    const database = { main: { url: urls[0], replicas: [`\${REPLICA_URL}`, `\${UNSET:-}`], replicaLag: LAG / 1000 } }
    const site = project({ 'app.ts': APP, 'config/database.json': JSON.stringify(database) })
    const env = { REPLICA_URL: urls[1], PORT: '0', HOST: '127.0.0.1', PURLIN_SECRET: SECRET }
    const servers = await Promise.all([0, 1].map(() => site.launch(['start'], { env }).url()))
    const countAt = async (visit, server, path) => (await visit(new URL(path, server))).json()
    const author = browser()

    // Goes on until a stranger's view proves that the second process was reading from the paused replica.
    let path
    for (let round = 0; !path || (await countAt(fetch, servers[1], path)) === 1; round++) {
      expect(round).toBeLessThan(20)
      await replica.admin.sql(kind.resume).run()
      for (let reads = 0; reads < 10; reads++) await Promise.all([countAt(fetch, servers[1], '/notes/any'), sleep(100)])
      await replica.admin.sql(kind.pause).run()
      const posted = await author(new URL(`/notes/mine${round}`, servers[0]), { method: 'POST' })
      path = posted.headers.get('location')
      expect(await countAt(author, servers[1], path)).toBe(1)
    }

    for (const end = Date.now() + 2 * LAG; Date.now() < end; await sleep(10))
      for (const server of servers) expect(await countAt(author, server, path)).toBe(1)
    expect(await countAt(fetch, servers[1], path)).toBe(1)
  })

  it('passes over a server that is no replica', async () => {
    const misled = appOn({ url: urls[0], replicas: [urls[0]] })
    onTestFinished(() => misled.close())
    logger.lines.length = 0
    await vi.waitFor(async () => {
      await misled.fetch('/count/any')
      expect(logger.lines).toMatchObject([{ text: 'A replica cannot be used.' }])
    }, PATIENCE)
    expect(lastReader()).toBe('main')
  })

  it('reads from the primary while the replica is down, and goes back to it', async () => {
    await app.db(Note).create({ text: 'kept' })
    await untilReplicaHas('kept', 1)
    logger.lines.length = 0
    await replica.stop()
    for (const path of ['/stream', '/count', '/count']) expect(await get(`${path}/kept`)).toBe(1)
    expect(logger.lines).toMatchObject([{ level: 'warn', connection: 'main replica 1' }])
    await replica.start()
    await untilReplicaHas('kept', 1)
  })
})
