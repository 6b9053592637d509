import { cookieSessions, databaseSessions, route } from 'purlin'
import { describe, expect, test } from 'vitest'
import { StoredSession } from '../../src/http/session/database-store.ts'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { ann, gate, jsonOf, members, recordingLogger, statusOf, textOf } from './support.ts'

const COOKIE = 'purlin_session'
let report

function appOn(store, database) {
  return sharedApp({
    database,
    logger: recordingLogger(),
    modules: [members],
    sessions: { store, idleTimeout: 3600, maxAge: 4 * 3600 },
    routes: [
      route('/cart', {
        get: async (ctx) => ctx.json((await ctx.session()).get('cart')),
        async post(ctx) {
          const session = await ctx.session()
          const item = await ctx.body.json()
          if (session.get('cart')) session.get('cart').push(item)
          else session.set('cart', [item])
          if (item === 'fail') throw new Error('half done')
          return ctx.json(null)
        },
        delete: async (ctx) => ctx.json((await ctx.session()).delete('cart')),
      }),
      route('/report/:then', {
        require: 'user',
        async get(ctx) {
          const session = await ctx.session()
          report.begun.open()
          await report.finish
          if (ctx.params.then === 'write') session.set('report', 'ready')
          if (ctx.params.then === 'regenerate') await session.regenerate()
          return ctx.redirect('/me', { flash: 'Report ready' })
        },
      }),
    ],
  })
}

const add = (client, json) => client.post('/cart', { json })
const cartOf = (client) => jsonOf(client.get('/cart'))

function copyOf(app, client) {
  const copy = app.client()
  copy.cookies.set(COOKIE, client.cookies.get(COOKIE))
  return copy
}

/** Runs `meanwhile` while the client's report is under way. */
async function duringReport(client, then, meanwhile) {
  report = { begun: gate(), finish: gate() }
  const slow = client.get(`/report/${then}`)
  await report.begun
  await meanwhile()
  report.finish.open()
  expect(await statusOf(slow)).toBe(303)
}

function behavesAsASession(app) {
  test('it starts at the first write, and belongs to one browser', async () => {
    const client = app.client()
    expect((await client.get('/cart')).headers.getSetCookie()).toEqual([])
    const started = await add(client, 'tea 🚢\0')
    expect(started.headers.get('set-cookie')).toMatch(/Max-Age=14400; Path=\/; HttpOnly; SameSite=Lax$/)
    await add(client, { changed: 'in place' })
    expect(await cartOf(client)).toEqual(['tea 🚢\0', { changed: 'in place' }])
    expect(await cartOf(app.client())).toBe(null)
    await client.delete('/cart')
    expect(await cartOf(client)).toBe(null)
  })

  test('it ends when idle', async () => {
    const client = app.client()
    await add(client, 'tea')
    app.clock.advance({ minutes: 61 })
    expect(await cartOf(client)).toBe(null)
  })

  test('use keeps it alive, but not past its age, even for a copied cookie', async () => {
    const client = app.client()
    await add(client, 'tea')
    for (let step = 0; step < 4; step++) {
      app.clock.advance({ minutes: 55 })
      expect(await cartOf(client)).toEqual(['tea'])
    }
    const copy = copyOf(app, client)
    app.clock.advance({ minutes: 21 })
    expect(await cartOf(copy)).toBe(null)
  })

  test('a sign-in keeps the values, changes the id and starts the age afresh', async () => {
    const client = app.client()
    await add(client, 'tea')
    const before = copyOf(app, client)
    app.clock.advance({ minutes: 30 })
    expect((await client.post('/login')).headers.get('set-cookie')).toContain('Max-Age=14400')
    expect([await textOf(client.get('/me')), await cartOf(client)]).toEqual([ann.name, ['tea']])
    expect(await statusOf(before.get('/me'))).toBe(303)
  })

  test('an id that the visitor made up is never adopted', async () => {
    const client = app.client()
    client.cookies.set(COOKIE, 'chosen%00')
    await add(client, 'tea')
    expect(client.cookies.get(COOKIE)).not.toContain('chosen')
    expect(await cartOf(client)).toEqual(['tea'])
  })

  test('a request that fails leaves it as it was', async () => {
    const client = app.client()
    await add(client, 'tea')
    expect(await statusOf(add(client, 'fail'))).toBe(500)
    expect(await cartOf(client)).toEqual(['tea'])
  })
}

describe('a session in a cookie', () => {
  const app = appOn(cookieSessions())
  behavesAsASession(app)

  test('it needs no row, and is an error when it outgrows the cookie', async () => {
    const client = app.client()
    await add(client, 'tea')
    expect(await app.db(StoredSession).count()).toBe(0)
    expect(await jsonOf(add(client, 'x'.repeat(4000)))).toMatchObject({ detail: expect.stringContaining('would drop') })
    expect(await cartOf(client)).toEqual(['tea'])
  })
})

onEachDatabase('a session', ({ url }) => {
  const app = appOn(databaseSessions(), url)
  behavesAsASession(app)

  test('expired rows are removed, and no row holds the id', async () => {
    await add(app.client(), 'old')
    app.clock.advance({ days: 1 })
    const client = app.client()
    await add(client, 'new')
    const rows = await app.db(StoredSession).all()
    expect(rows).toMatchObject([{ data: '{"cart":["new"]}' }])
    expect(JSON.stringify(rows)).not.toContain(client.cookies.get(COOKIE))
  })

  test.each(['read', 'write', 'regenerate'])(
    'a slow request that goes on to %s cannot undo a sign-out',
    async (then) => {
      app.clock.advance({ days: 1 })
      const client = app.client(ann)
      await client.get('/me')
      const copy = copyOf(app, client)
      await duringReport(client, then, async () => {
        await client.post('/logout')
        app.clock.advance({ minutes: 2 })
      })
      expect([await statusOf(client.get('/me')), await statusOf(copy.get('/me'))]).toEqual([303, 303])
      expect(await app.db(StoredSession).count()).toBe(0)
    },
  )

  test('a slow request that only reads keeps what another wrote meanwhile', async () => {
    const client = app.client(ann)
    await duringReport(client, 'read', async () => {
      await add(client, 'tea')
      app.clock.advance({ minutes: 2 })
    })
    expect(await cartOf(client)).toEqual(['tea'])
  })
})
