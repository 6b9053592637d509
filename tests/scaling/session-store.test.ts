import { cookieSessions } from 'purlin'
import { describe, expect, test } from 'vitest'
import { runtimeOf } from '../../src/app/app.ts'
import { databases, sharedApp } from '../support/databases.ts'
import { redisUrl, scratchPrefixes } from '../support/redis.ts'
import { members, textOf } from '../web/support.ts'

const scratch = scratchPrefixes()
const STORES = [
  ...databases.map(({ name, url }) => ({ name, options: { database: url } })),
  ...(redisUrl ? [{ name: 'Redis', options: { env: scratch() } }] : []),
  { name: 'a cookie', options: { sessions: { store: cookieSessions() } }, cannotRevoke: true },
]

describe.each(STORES)('a session store in $name', ({ name, options, cannotRevoke }) => {
  const started = []
  const app = sharedApp({ modules: [members, { name: 'probe', start: (real) => void started.push(real) }], ...options })
  const inAnHour = (hours = 1) => new Date(app.clock.now().getTime() + hours * 3_600_000)

  async function stored(data = '{"a":1}') {
    const { store } = (await runtimeOf(started[0]).assemble()).sessions
    const record = { data, createdAt: new Date(1_700_000_000_123), expiresAt: inAnHour() }
    return { store, record, token: await store.create(record, app) }
  }

  test('gives back what it was given, each session under a token of its own', async () => {
    const [one, other] = [await stored(JSON.stringify({ text: 'Grüße 🚢\n\0 ' })), await stored()]
    expect(one.token).not.toBe(other.token)
    for (const { store, token, record } of [one, other]) expect(await store.load(token, app)).toEqual(record)
  })

  test('knows no token that it did not give out', async () => {
    const { store, token } = await stored()
    for (const wrong of ['', '*', '\0', 'x'.repeat(5000), `A${token}`]) {
      expect(await store.load(wrong, app)).toBeUndefined()
      expect(await store.update(wrong, { data: '{}', expiresAt: inAnHour() }, app)).toBeUndefined()
    }
  })

  test('keeps the data when only the expiry moves', async () => {
    const { store, token, record } = await stored()
    const changed = await store.update(token, { data: '{"a":2}', expiresAt: inAnHour(2) }, app)
    const expiresAt = inAnHour(3)
    const renewed = await store.update(changed, { expiresAt }, app)
    expect(await store.load(renewed, app)).toEqual({ ...record, data: '{"a":2}', expiresAt })
  })

  if (!cannotRevoke) {
    test('ends a session once, and for good', async () => {
      const { store, token } = await stored()
      const ends = await Promise.all([store.destroy(token, app), store.destroy(token, app)])
      expect(ends.toSorted()).toEqual([false, true])
      expect(await store.update(token, { data: '{"a":3}', expiresAt: inAnHour() }, app)).toBeUndefined()
      expect(await store.load(token, app)).toBeUndefined()
    })
  }

  test('keeps a visitor signed in until they have been idle for too long', async () => {
    await app.db.sql`delete from purlin_sessions`.run()
    const client = app.client()
    await client.post('/login')
    expect(await textOf(client.get('/me'))).toBe('User 1')
    const rows = await app.db.sql`select id from purlin_sessions`.all()
    expect(rows.length).toBe(databases.some((database) => database.name === name) ? 1 : 0)
    app.clock.advance({ days: 2 })
    expect((await client.get('/me')).headers.get('location')).toContain('/login')
  })
})
