import { sql as kyselySql, NoResultError } from 'kysely'
import { beforeEach, expect, test } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { Book, collect, failure, models, Shelf } from './support.ts'

onEachDatabase('Kysely', ({ name, url }) => {
  const app = sharedApp({ models, database: { url, tablePrefix: 'lib_' } })
  const kysely = () => app.db.kysely(Book, Shelf)
  beforeEach(async () => {
    await kysely().deleteFrom('book').execute()
    await kysely().deleteFrom('shelf').execute()
  })

  test('writes and joins prefixed tables, with the values that models have', async () => {
    const { insertId } = await kysely().insertInto('shelf').values({ name: 'Top' }).executeTakeFirstOrThrow()
    const values = { title: 'a', lent: true, price: '8.20', due_on: '2025-03-01', bought_at: new Date(1234) }
    await kysely()
      .insertInto('book')
      .values({ ...values, notes: '{"a":1}', shelf_id: Number(insertId) })
      .execute()
    const rows = await kysely()
      .selectFrom('book')
      .innerJoin('shelf as s', 's.id', 'book.shelf_id')
      .select(['s.name', 'book.title', 'lent', 'price', 'due_on', 'bought_at', 'notes'])
      .where('lent', '=', true)
      .where('bought_at', '<', new Date())
      .limit(5)
      .execute()
    expect(rows).toEqual([{ ...values, name: 'Top', notes: { a: 1 } }])
    expect(await app.db(Book).first()).toMatchObject({ lent: true, price: '8.20', boughtAt: new Date(1234) })
  })

  test('counts, updates and streams', async () => {
    await app.db(Shelf).createMany(['a', 'b', 'c'].map((name) => ({ name })))
    const renamed = kysely().updateTable('shelf').set({ name: kyselySql`upper(name)` })
    expect((await renamed.where('name', 'in', ['a', 'b']).executeTakeFirst()).numUpdatedRows).toBe(2n)
    const shelves = kysely().selectFrom('shelf')
    expect(await shelves.select(({ fn }) => fn.countAll().as('n')).execute()).toEqual([{ n: 3 }])
    const names = await collect(shelves.select('name').orderBy('id').stream(2))
    expect(names).toEqual([{ name: 'A' }, { name: 'B' }, { name: 'c' }])
  })

  test('keeps an alias that is the name of a table', async () => {
    await app.db(Shelf).create({ name: 'a' })
    const query = kysely().selectFrom('shelf as book').select('book.name')
    expect(await query.execute()).toEqual([{ name: 'a' }])
    const common = kysely().with('book', (db) => db.selectFrom('shelf').select('name'))
    expect(await common.selectFrom('book').select('book.name').execute()).toEqual([{ name: 'a' }])
  })

  test('joins the transaction around it, and starts none of its own', async () => {
    const work = app.db.transaction(async () => {
      await kysely().insertInto('shelf').values({ name: 'a' }).execute()
      throw new Error(`${await app.db(Shelf).count()} inside`)
    })
    expect((await failure(work)).message).toBe('1 inside')
    expect(await app.db(Shelf).count()).toBe(0)
    const own = kysely().transaction()
    expect((await failure(own.execute(async () => {}))).message).toContain('Use db.transaction()')
    expect((await failure(kysely().startTransaction().execute())).message).toContain('Use db.transaction()')
  })

  test('gives the rows of returning', async () => {
    const added = await kysely().insertInto('shelf').values({ name: 'a' }).returning(['id', 'name']).execute()
    expect(added).toEqual([{ id: expect.any(Number), name: 'a' }])
    expect(await kysely().deleteFrom('shelf').returning('name').execute()).toEqual([{ name: 'a' }])
  })

  test('throws the NoResultError that an app imports', async () => {
    const none = kysely().selectFrom('shelf').selectAll().executeTakeFirstOrThrow()
    expect(await failure(none)).toBeInstanceOf(NoResultError)
  })

  test('refuses more values than the database can bind', async () => {
    const most = name === 'SQLite' ? 32_766 : 65_535
    const among = (count) => kysely().selectFrom('shelf').selectAll().where('id', 'in', Array(count).fill(1))
    expect(await among(most).execute()).toEqual([])
    const refused = { code: 'invalid_sql', message: expect.stringContaining(`at most ${most} values`) }
    expect(await failure(among(most + 1).execute())).toMatchObject(refused)
    expect(await failure(collect(among(most + 1).stream()))).toMatchObject(refused)
  })

  test('throws Purlin’s errors', async () => {
    const twice = kysely()
      .insertInto('shelf')
      .values([{ name: 'a' }, { name: 'a' }])
    expect(await failure(twice.execute())).toMatchObject({ code: 'unique_violation', fields: ['name'] })
    const unbound = kysely().selectFrom('shelf').selectAll().where('name', '=', undefined)
    expect((await failure(unbound.execute())).code).toBe('invalid_sql')
  })
})
