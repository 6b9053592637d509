import { field, model } from 'purlin'
import { describe, expect, test } from 'vitest'
import { runtimeOf } from '../../src/app/app.ts'
import { redisUrl, scratchPrefixes } from '../support/redis.ts'
import { appWith } from '../web/support.ts'

const scratch = scratchPrefixes()
const STORES = [{ name: 'memory', env: () => ({}) }, ...(redisUrl ? [{ name: 'Redis', env: scratch }] : [])]
const Note = model('note', { text: field.text() })
const PATIENT = { timeout: 20_000 }

describe.each(STORES)('a cache store in $name', ({ env }) => {
  const open = async () => runtimeOf(await appWith({ env: env() })).cacheEngine.store
  const entry = (tags = [], version = 0) => ({ bytes: Buffer.from([0, 255, 128, 10]), tags, version })

  test('gives an entry back until it is replaced, deleted or old', async () => {
    const store = await open()
    const tagged = entry(['a "tag" 🚢', 'version', 'floor'], await store.version())
    await store.set('key', tagged, 600)
    expect(await store.get('key')).toMatchObject(tagged)
    await store.set('key', entry(), 1e20)
    expect(await store.get('key')).toMatchObject(entry())
    await store.delete('key')
    expect(await store.get('key')).toBeUndefined()
    await store.set('key', entry(), 0.05)
    await expect.poll(() => store.get('key'), PATIENT).toBeUndefined()
  })

  test('drops the entries with an invalidated tag, even one that is stored afterwards, and no others', async () => {
    const store = await open()
    const before = await store.version()
    await store.set('both', entry(['a', 'floor'], before), 600)
    await store.set('other', entry(['a'], before), 600)
    await store.set('untagged', entry(), 600)
    await store.invalidate(['floor', 'c'])
    await store.set('late', entry(['c'], before), 600)
    const after = await store.version()
    await store.set('fresh', entry(['c'], after), 600)
    const kept = []
    for (const key of ['both', 'other', 'untagged', 'late', 'fresh']) if (await store.get(key)) kept.push(key)
    expect(kept).toEqual(['other', 'untagged', 'fresh'])
    expect(after).toBeGreaterThan(before)
  })

  test('counts each hit once, takes hits back, and keeps counters apart from entries', async () => {
    const store = await open()
    const hits = await Promise.all(Array.from({ length: 50 }, () => store.increment('key', 600, 1)))
    expect(new Set(hits.map(({ count }) => count)).size).toBe(50)
    await store.set('key', entry(), 600)
    const { count, resetsIn } = await store.increment('key', 9000, -1.5)
    expect([count, resetsIn > 0 && resetsIn <= 600]).toEqual([48.5, true])
    await store.delete('key')
    expect((await store.increment('key', 0.05, 1)).count).toBe(1)
    await expect.poll(async () => (await store.increment('key', 600, 0)).count, PATIENT).toBe(0)
  })

  test('serves a cached query until its table is written', async () => {
    const app = await appWith({ models: [Note], env: env() })
    let computed = 0
    const total = () => app.cache.remember('total', { ttl: 600 }, () => ++computed && app.db(Note).cached(600).count())
    expect([await total(), await total(), computed]).toEqual([0, 0, 1])
    await app.db.transaction(() => app.db(Note).create({ text: 'One' }))
    expect([await total(), await total(), computed]).toEqual([1, 1, 2])
  })
})
