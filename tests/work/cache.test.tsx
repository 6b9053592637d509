import { Cached, ErrorBoundary, Form, field, form, model, policy, route, Stylesheet, Title } from 'purlin'
import { auth, rights } from 'purlin/auth'
import { describe, expect, test } from 'vitest'
import { actor, onEachDatabase } from '../support/databases.ts'
import { appWith, bodyOf, gate, recordingLogger, textOf } from '../web/support.ts'

const MINUTE = { ttl: 60 }
const Team = model('team', {
  name: field.text(),
  get notes() {
    return field.many(Note)
  },
})
const Note = model('note', {
  team: field.ref(Team, { onDelete: 'cascade' }),
  ownerId: field.integer(),
  cost: field.integer().default(5).restricted({ read: 'billing' }),
})
const Country = model('country', { name: field.text() }, { cache: 60 })
const DATA = {
  models: [Team, Note, Country],
  policies: [
    policy(Note, { read: (user) => user.can('all') || { ownerId: user.id } }),
    policy(Team, { read: () => true }),
  ],
}

describe('values', () => {
  test('are copies, keep their types, and expire', async () => {
    const { cache, clock } = await appWith({})
    const value = { at: new Date(1), big: 1n, bytes: new Uint8Array([1]), none: undefined }
    await cache.set(['a', 1], value, MINUTE)
    ;(await cache.get(['a', 1])).bytes[0] = 9
    expect([await cache.get(['a', 1]), await cache.get('a1')]).toEqual([value, undefined])
    clock.advance({ seconds: 60 })
    expect(await cache.get(['a', 1])).toBeUndefined()
    await expect(cache.remember('f', MINUTE, () => () => {})).rejects.toThrow('cannot be cached')
    await expect(cache.remember('f', {}, () => 1)).rejects.toThrow('ttl cannot be undefined')
  })

  test('are bounded, and the least recently used go first', async () => {
    const { cache } = await appWith({ config: { cache: { megabytes: 0.035 } } })
    for (const key of ['a', 'b', 'c', 'd']) {
      await cache.set(key, 'x'.repeat(10_000), MINUTE)
      await cache.get('a')
    }
    await cache.set('huge', 'x'.repeat(40_000), MINUTE)
    const kept = await Promise.all(
      ['a', 'b', 'c', 'd', 'huge'].map(async (key) => (await cache.get(key)) !== undefined),
    )
    expect(kept).toEqual([true, false, true, true, false])
  })

  test('are computed once under load, and a failure is shared but not kept', async () => {
    const { cache } = await appWith({})
    let runs = 0
    const crowd = (compute) => {
      const held = gate()
      setImmediate(held.open)
      return Promise.allSettled(
        Array.from({ length: 200 }, () => cache.remember('k', MINUTE, () => ++runs && held.then(compute))),
      )
    }
    expect(new Set((await crowd(() => Promise.reject('No'))).map(({ reason }) => reason))).toEqual(new Set(['No']))
    expect(new Set((await crowd(() => 7)).map(({ value }) => value))).toEqual(new Set([7]))
    expect(runs).toBe(2)
    await expect(cache.remember('c', MINUTE, () => cache.remember('c', MINUTE, () => 1))).rejects.toThrow(
      'while it was being',
    )
  })

  test('are computed when the store is out of reach', async () => {
    const down = () => Promise.reject(new Error('Down'))
    const logger = recordingLogger()
    const app = await appWith({ ...DATA, logger, cache: { get: down, set: down, version: down, invalidate: down } })
    await app.db(Country).create({ name: 'Peru' })
    expect(await app.db(Country).count()).toBe(1)
    expect(logger.lines[0].text).toBe('The cache could not be reached.')
  })
})

onEachDatabase('cached rows', ({ url }) => {
  async function setUp() {
    let reads = 0
    const app = await appWith({ ...DATA, database: { url, log: () => reads++ } })
    const team = await app.db(Team).create({ name: 'A' })
    await app.db(Note).createMany([1, 1, 2].map((ownerId) => ({ teamId: team.id, ownerId })))
    const counting = async (work) => {
      reads = 0
      return [await work(), reads]
    }
    return { app, counting }
  }

  test('are read once, until any kind of write changes them or their time is up', async () => {
    const { app, counting } = await setUp()
    const notes = app
      .db(Note)
      .where({ team: { name: 'A' } })
      .cached(60)
    const look = () => counting(() => notes.sum('cost'))
    expect([await look(), await look()]).toEqual([
      [15, 1],
      [15, 0],
    ])
    await app.db(Country).create({ name: 'Peru' })
    expect(await look()).toEqual([15, 0])

    for (const [write, sum] of [
      [() => app.db(Note).update(1, { cost: 6 }), 16],
      [() => app.db(Team).update(1, { name: 'B' }), 0],
      [() => app.db.sql`update team set name = 'A'`.run(), 16],
      [() => app.db.kysely(Note).updateTable('note').set({ cost: 1 }).execute(), 3],
      [() => app.clock.advance({ seconds: 60 }), 3],
    ]) {
      await write()
      expect([await look(), await look()]).toEqual([
        [sum, 1],
        [sum, 0],
      ])
    }
    const all = app.db(Note).cached(60)
    expect(await all.count()).toBe(3)
    await app.db(Team).delete(1)
    expect(await all.count()).toBe(0)
  })

  test('are shared only between visitors whose access is the same', async () => {
    const { app, counting } = await setUp()
    const look = (user) =>
      counting(async () =>
        (await app.dbAs(user)(Team).with('notes').cached(60).get(1)).notes.map(({ id, cost }) => cost ?? id),
      )
    expect(await look(actor(7, 'all', 'billing'))).toEqual([[5, 5, 5], 2])
    expect(await look(actor(8, 'all', 'billing'))).toEqual([[5, 5, 5], 0])
    expect(await look(actor(8, 'all'))).toEqual([[1, 2, 3], 1])
    expect(await look(actor(1))).toEqual([[1, 2], 1])
    expect(await look(actor(2))).toEqual([[3], 1])
    await expect(look(null)).rejects.toMatchObject({ code: 'forbidden' })
  })

  test("of a model that asks for it never hold a transaction's writes, nor hide them from it", async () => {
    const { app, counting } = await setUp()
    const countries = app.db(Country)
    await countries.count()
    const undone = app.db.transaction(async () => {
      await countries.create({ name: 'Peru' })
      expect([await countries.count(), await app.cache.remember('n', MINUTE, () => countries.count())]).toEqual([1, 1])
      throw new Error('No')
    })
    await expect(undone).rejects.toThrow('No')
    expect(await counting(() => countries.count())).toEqual([0, 0])
    expect(await app.cache.get('n')).toBeUndefined()

    let afterwards
    await app.db.transaction(async () => {
      await app.db.afterCommit(async () => (afterwards = await countries.count()))
      await countries.create({ name: 'Peru' })
    })
    expect(afterwards).toBe(1)
    expect(await counting(() => countries.cached(0).count())).toEqual([1, 1])
  })

  test('that were read before a write are not given to anyone who comes after it', async () => {
    const { app } = await setUp()
    const [read, held] = [gate(), gate()]
    const total = () =>
      app.cache.remember('total', MINUTE, () =>
        app
          .db(Note)
          .cached(60)
          .count()
          .finally(() => read.open() ?? held),
      )
    const early = total()
    await read
    await app.db(Note).delete(1)
    const late = total()
    setImmediate(held.open)
    expect([await early, await late, await total()]).toEqual([3, 2, 2])
  })
})

describe('a cached fragment', () => {
  async function withFragment(Inside, options) {
    const state = { renders: 0 }
    const Counted = (props, ctx) => ++state.renders && Inside(props, ctx)
    const page = () => (
      <Cached name="part" ttl={60}>
        <Counted />
      </Cached>
    )
    const app = await appWith({ ...DATA, modules: [auth()], routes: [route('/', page)], ...options })
    return Object.assign(state, { app })
  }

  test("is each user's own, and is dropped by a write or a change of their rights", async () => {
    const fragment = await withFragment(async (_props, ctx) => `${await ctx.db(Note).count()} ${ctx.locale}`, {
      languages: ['en', 'de'],
    })
    const { app } = fragment
    const users = await Promise.all(['ann', 'bob'].map((name) => app.createUser({ email: `${name}@example.com` })))
    const [ann, bob] = users.map((user) => app.client(user))
    const teamId = (await app.db(Team).create({ name: 'A' })).id
    await app.db(Note).create({ teamId, ownerId: users[0].id })
    const look = async (client, headers) => [await bodyOf(client.get('/', { headers })), fragment.renders]

    await bob.get('/login')
    expect([await look(ann), await look(ann), await look(bob)]).toEqual([
      ['1 en', 1],
      ['1 en', 1],
      ['0 en', 2],
    ])
    expect(await look(ann, { 'accept-language': 'de' })).toEqual(['1 de', 3])
    await rights(app).assign({ permission: 'all' }, { user: users[1] })
    expect(await look(bob)).toEqual(['1 en', 4])
    await app.db(Note).delete(1)
    expect(await look(ann)).toEqual(['0 en', 5])
  })

  test('keeps what it adds to the head', async () => {
    const fragment = await withFragment(() => [<Title site="A & B">{'<C>'}</Title>, <Stylesheet href="/a.css" />])
    const first = await textOf(fragment.app.fetch('/'))
    expect(first).toContain('<title>&lt;C&gt; · A &amp; B</title><link rel="stylesheet" href="/a.css">')
    expect([await textOf(fragment.app.fetch('/')), fragment.renders]).toEqual([first, 1])
  })

  const Broken = () => Promise.reject(new Error('Down'))
  test.each([
    ['the session', async (_props, ctx) => (await ctx.session()).get('cart')],
    ['a cookie', (_props, ctx) => ctx.cookies.get('cart')],
    ['the nonce', (_props, ctx) => ctx.nonce],
    ['a form', () => <Form of={form({ a: field.text() }).blank()} />],
    [
      'a fallback',
      () => (
        <ErrorBoundary fallback="Sorry">
          <Broken />
        </ErrorBoundary>
      ),
    ],
  ])('that uses %s is not kept', async (_title, Inside) => {
    const fragment = await withFragment(Inside, { logger: recordingLogger() })
    for (let n = 0; n < 2; n++) expect((await fragment.app.fetch('/')).status).toBe(200)
    expect(fragment.renders).toBe(2)
  })
})

test('what a copy would spoil is refused as a value, and what has no text as a key', async () => {
  const { cache } = await appWith({})
  class Price {}
  await expect(cache.remember('a', MINUTE, () => new URL('https://a.example'))).rejects.toThrow('instance of URL')
  await expect(cache.set('a', { all: new Map([[1, [new Price()]]]) }, MINUTE)).rejects.toThrow('instance of Price')
  const plain = { map: new Map([[1, new Set([new Date(1)])]]), bytes: Buffer.from('a'), self: {} }
  plain.self = plain
  expect(await cache.remember(['a', 1n, new Date(1), { b: 2n }], MINUTE, () => plain)).toEqual(plain)
  for (const part of [new URLSearchParams('q=a'), { ids: new Set([1]) }, () => 1])
    await expect(cache.remember(['search', part], MINUTE, () => 1)).rejects.toThrow('A cache key cannot hold')
})
