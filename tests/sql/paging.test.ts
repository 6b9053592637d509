import { field, sql } from 'purlin'
import { beforeAll, expect, test } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { Book, collect, each, failure, gate, models, ownApp, Shelf } from './support.ts'

const PRICES = ['9.50', null, '12345678901234567.89', '9.50', '12345678901234567.88', null, '-3.00']

/** The pages from first to last, and then from the one before the last back to the first. */
async function walk(listing, name) {
  const pages = [await listing.cursorPage({ size: 2 })]
  for (const way of ['next', 'previous']) {
    while (pages.at(-1)[way] && pages.length < 20) {
      pages.push(await listing.cursorPage({ size: 2, cursor: pages.at(-1)[way] }))
    }
  }
  return pages.map(({ items }) => items.map((row) => row[name]).join('')).join(' ')
}

onEachDatabase('paging over a statement', ({ name, url }) => {
  const app = sharedApp({ models, database: url })
  beforeAll(async () => {
    for (const [at, price] of PRICES.entries()) {
      await app.db(Book).create({ title: 'abcdefg'[at], price, lent: at % 2 === 0, boughtAt: new Date(1000 - at) })
    }
  })

  test('by number keeps the order of the statement', async () => {
    const query = app.db.sql`select title from book where title <> ${'d'} order by title desc -- last first`
    expect(await query.page({ number: 2, size: 4 })).toEqual({
      items: [{ title: 'b' }, { title: 'a' }],
      total: 6,
      pages: 2,
    })
    expect(await query.page({ size: 1 })).toEqual({ items: [{ title: 'g' }], total: 6, pages: 6 })
    expect(await query.page({ number: 9 })).toEqual({ items: [], total: 6, pages: 1 })
  })

  test('by number works within a limit, and over groups, unions and common tables', async () => {
    const second = async (query) => {
      const { items, total } = await query.page({ number: 2, size: 1 })
      return [items[0].x, total]
    }
    const { sql } = app.db
    expect(await second(sql`select title as x from book order by title desc limit 3`)).toEqual(['f', 3])
    expect(await second(sql`select count(*) as x from book group by lent order by x`)).toEqual([4, 2])
    expect(await second(sql`select 'z' as x union select title from book order by x desc`)).toEqual(['g', 8])
    const common = sql`with some_books as (select title from book order by title limit 4) select title as x from some_books`
    expect(await second(common.orderBy('-x'))).toEqual(['c', 4])
  })

  test('by cursor goes both ways, with NULLs last and exact decimals', async () => {
    const query = app.db.sql`select title, price, lent, bought_at from book`
    const price = field.decimal({ precision: 19, scale: 2 }).optional()
    const priced = query.as({ title: field.text(), price })
    expect(await walk(priced.orderBy('price', '-title'), 'title')).toBe('gd ae cf b cf ae gd')
    expect(await walk(priced.orderBy('-price', 'title'), 'title')).toBe('ce ad gb f gb ad ce')
    expect(await walk(query.orderBy('lent', 'bought_at'), 'title')).toBe('fd bg ec a ec bg fd')
  })

  test('by cursor tells apart times that a Date cannot', async () => {
    const type = { SQLite: 'datetime', PostgreSQL: 'timestamptz', MariaDB: 'datetime(6)' }[name]
    await app.db.sql`create table event (n integer, at ${sql.raw(type)})`.run()
    for (const n of [1, 2, 3, 4, 5]) {
      await app.db.sql`insert into event values (${n}, ${`2025-01-01 10:00:00.00000${n}`})`.run()
    }
    const events = app.db.sql`select n, at from event`
    expect(await walk(events.orderBy('at'), 'n')).toBe('12 34 5 34 12')
    expect(await walk(events.as({ at: field.instant() }).orderBy('-at'), 'n')).toBe('54 32 1 32 54')
  })

  test('by cursor refuses an order that is missing or would skip a row, and a foreign cursor', async () => {
    const query = app.db.sql`select id, lent from book`
    expect((await failure(query.cursorPage())).message).toContain('needs an order')
    expect((await failure(query.orderBy('lent').cursorPage({ size: 2 }))).message).toContain('unique column')
    const { next } = await query.orderBy('id').cursorPage({ size: 2 })
    expect(await failure(query.orderBy('-id').cursorPage({ cursor: next }))).toMatchObject({ status: 400 })
  })

  test('a cursor with a value of the wrong type is never a server error', async () => {
    const query = app.db.sql`select id from book`.orderBy('id')
    const [mark] = JSON.parse(Buffer.from((await query.cursorPage({ size: 2 })).next, 'base64url').toString())
    const cursor = Buffer.from(JSON.stringify([mark, 0, 'words'])).toString('base64url')
    const status = await query.cursorPage({ cursor }).then(
      () => 200,
      (error) => error.status,
    )
    expect(status).toBe(name === 'PostgreSQL' ? 400 : 200)
  })
})

onEachDatabase('a stream', ({ url }) => {
  // With one connection, any that is not given back, or not given back clean, fails the next query.
  const app = sharedApp({ models, database: { url, poolSize: 1 } })
  const numbers = Array.from({ length: 2500 }, (_, index) => index)
  const books = () => app.db.sql`select page_count, lent, notes, price, bought_at from book order by page_count desc`
  beforeAll(() =>
    app
      .db(Book)
      .createMany(
        numbers.map((pageCount) => ({ title: 'a', pageCount, notes: [1], price: '1.50', boughtAt: new Date(5) })),
      ),
  )

  test('gives the same rows as all(), in a transaction too', async () => {
    const all = await books().all()
    expect(await each('page_count', all)).toEqual(numbers.toReversed())
    expect(await collect(books().stream())).toEqual(all)
    expect((await books().orderBy('-page_count').cursorPage()).items).toEqual(all.slice(0, 25))
    expect(await app.db.transaction(() => collect(books().stream()))).toEqual(all)
  })

  test('frees its connection when the reader stops or the statement fails', async () => {
    for await (const _ of books().stream()) break
    expect((await failure(collect(app.db.sql`select nothing from book`.stream()))).code).toBe('statement_failed')
    expect(await app.db(Book).count()).toBe(2500)
  })

  test('in a transaction sees its writes, and lets it write meanwhile', async () => {
    const work = app.db.transaction(async () => {
      await app.db(Book).create({ title: 'new' })
      for await (const { id } of app.db(Book).stream())
        if (id % 1000 === 1) await app.db(Book).create({ title: `${id}` })
      throw new Error(`${(await collect(books().stream())).length} rows`)
    })
    expect((await failure(work)).message).toBe('2504 rows')
  })

  test('that a transaction leaves unfinished does not trouble the next', async () => {
    const failing = app.db.transaction(async () => {
      for await (const _ of books().stream()) await app.db.sql`select nothing from book`.all()
    })
    expect((await failure(failing)).code).toBe('statement_failed')
    const outliving = books().stream()
    await app.db.transaction(() => outliving.next())
    expect((await failure(collect(outliving))).code).toBe('transaction_ended')
    expect(await app.db.transaction(() => collect(books().stream()))).toHaveLength(2500)
  })

  test('or a transaction that is left open does not keep the app from closing', async () => {
    const own = await ownApp({ database: url })
    await own.db(Book).createMany(numbers.map((pageCount) => ({ title: 'a'.repeat(100), pageCount })))
    const stream = own.db.sql`select one.title from book as one, book as other`.stream()
    await stream.next()
    const [written, closed] = [gate(), gate()]
    const transaction = own.db.transaction(async () => {
      written.open(await own.db(Shelf).create({ name: 'a' }))
      await closed
    })
    await written
    closed.open(await own.close())
    await expect(transaction).rejects.toThrow()
    expect((await failure(collect(stream))).code).toBe('connection_closed')
    expect((await failure(own.db(Book).count())).code).toBe('connection_closed')
  })
})
