import { field, listing, model } from 'purlin'
import { beforeAll, describe, expect, test } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { collect, each, failure } from './support.ts'

const Player = model('player', { score: field.integer().optional() })
const Feed = model('feed', { name: field.text() })
const Entry = model('entry', { feed: field.ref(Feed), read: field.boolean().default(false) })

const PLAYERS = [5, null, 7, 5, 5, null, 1].map((score, at) => ({ id: at + 1, score }))
const BY_SCORE = [3, 1, 4, 5, 7, 2, 6]

/** What every sort of listing must do, given the players from the highest score down. */
function pagesAlike(ranked) {
  test('by number', async () => {
    const page = async (number, size) => {
      const { items, ...rest } = await ranked().page({ number, size })
      return { ids: await each('id', items), ...rest }
    }
    expect(await page()).toEqual({ ids: BY_SCORE, total: 7, pages: 1 })
    expect(await page(2, 3)).toEqual({ ids: [5, 7, 2], total: 7, pages: 3 })
    expect(await page(3, 3)).toEqual({ ids: [6], total: 7, pages: 3 })
    expect(await page(Number.MAX_SAFE_INTEGER, 7)).toEqual({ ids: [], total: 7, pages: 1 })
    for (const bad of [[0], [1.5], ['2'], [1, 0], [1, 10_001]]) {
      expect(await failure(page(...bad))).toMatchObject({ status: 400 })
    }
  })

  test('by cursor, there and back', async () => {
    const pages = [await ranked().cursorPage({ size: 2 })]
    while (pages.at(-1).next) pages.push(await ranked().cursorPage({ size: 2, cursor: pages.at(-1).next }))
    expect(
      await each(
        'id',
        pages.flatMap(({ items }) => items),
      ),
    ).toEqual(BY_SCORE)
    expect(pages[0]).toMatchObject({ previous: null, next: expect.stringMatching(/^[\w-]+$/) })
    for (const [at, { previous }] of pages.slice(1).entries()) {
      expect(await ranked().cursorPage({ size: 2, cursor: previous })).toEqual(pages[at])
    }
  })

  test('as a stream', async () => {
    expect(await each('id', await collect(ranked().stream()))).toEqual(BY_SCORE)
  })
}

describe('an array is paged', () => pagesAlike(() => listing(PLAYERS, '-score')))

onEachDatabase('paging', ({ url }) => {
  const app = sharedApp({ database: url, models: [Player, Feed, Entry] })
  beforeAll(() => app.db(Player).createMany(PLAYERS))

  describe('a model', () => pagesAlike(() => app.db(Player).select('id').orderBy('-score')))
  describe('a text query', () => pagesAlike(() => app.db(Player).query('select id order by score desc')))
  describe('a statement', () => pagesAlike(() => app.db.sql`select id, score from player`.orderBy('-score', 'id')))

  test('pages stay within a limit', async () => {
    const window = app.db(Player).select('id').offset(1).limit(4)
    expect(await window.page({ number: 2, size: 3 })).toEqual({ items: [{ id: 5 }], total: 4, pages: 2 })
    expect(await app.db(Player).where({ score: 0 }).page()).toEqual({ items: [], total: 0, pages: 0 })
    await expect(window.cursorPage()).rejects.toThrow('cannot be paged by cursor')
  })

  test('a cursor that is damaged, or from another order, is a 400', async () => {
    const ranked = app.db(Player).orderBy('-score')
    const { next } = await ranked.cursorPage({ size: 1 })
    const [mark] = JSON.parse(Buffer.from(next, 'base64url').toString())
    const edited = [['x', 1], [1], [1, { a: 1 }], [1e99, 1]].map((values) =>
      Buffer.from(JSON.stringify([mark, 0, ...values])).toString('base64url'),
    )
    const foreign = (await app.db(Player).orderBy('score').cursorPage({ size: 1 })).next
    for (const cursor of ['nonsense', next.slice(0, -3), foreign, ...edited]) {
      expect(await failure(ranked.cursorPage({ cursor }))).toMatchObject({ status: 400, code: 'invalid_query' })
    }
  })

  test('rows that come or go shift no cursor', async () => {
    const feeds = app.db(Feed).orderBy('name')
    await feeds.createMany([...'bcde'].map((name) => ({ name })))
    const { next } = await feeds.cursorPage({ size: 2 })
    await feeds.where({ name: 'c' }).updateMany({ name: 'a' })
    await feeds.create({ name: 'a' })
    expect(await each('name', (await feeds.cursorPage({ cursor: next })).items)).toEqual(['d', 'e'])
  })

  describe('a stream of several batches', () => {
    const entries = () => app.db(Entry).with('feed').orderBy('-id')
    beforeAll(async () => {
      const feed = await app.db(Feed).create({ name: 'news' })
      await app.db(Entry).createMany(Array(2100).fill({ feedId: feed.id }))
    })

    test.each([
      ['alone', (work) => work()],
      ['in a transaction', (work) => app.db.transaction(work)],
    ])('loads relations and lets its reader write, %s', async (_, around) => {
      await app.db(Entry).everyRow().updateMany({ read: false })
      const ids = []
      await around(async () => {
        for await (const { id, feed } of entries().where({ read: false }).stream()) {
          if (feed.name === 'news') ids.push(id)
          if (id % 700 === 0) await app.db(Entry).update(id, { read: true })
        }
      })
      expect(ids).toEqual(Array.from({ length: 2100 }, (_, at) => 2100 - at))
      expect(await app.db(Entry).where({ read: true }).count()).toBe(3)
    })

    test('gives its connection back when it is left early', async () => {
      for (let round = 0; round < 12; round++) for await (const _ of entries().stream()) break
      expect(await app.db.transaction(() => entries().count())).toBe(2100)
    })
  })
})
