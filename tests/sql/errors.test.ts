import { inspect } from 'node:util'
import { DatabaseError, sql } from 'purlin'
import { beforeAll, expect, test } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { Book, collect, failure, holding, keptLog, models, neighbour, ownApp, Shelf } from './support.ts'

onEachDatabase('a typed error', ({ name, url }) => {
  const app = sharedApp({ models, database: url })
  let shelf
  beforeAll(async () => {
    shelf = await app.db(Shelf).create({ name: 'taken' })
    await app.db(Book).create({ title: 'a', shelfId: shelf.id })
  })

  test.each([
    ['a model', (db) => db(Shelf).create({ name: 'taken' }), ['name']],
    ['a model, in two fields', (db) => db(Book).create({ title: 'a' }), ['title', 'pageCount']],
    ['SQL', (db) => db.sql`insert into shelf (name) values (${'taken'})`.run(), ['name']],
    ['SQL, in two fields', (db) => db.sql`insert into book (title) values ('a')`.run(), ['title', 'pageCount']],
    [
      'SQL, in the key',
      (db) => db.sql`insert into ${db.table(Shelf)} (id, name) values (${shelf.id}, 'x')`.run(),
      ['id'],
    ],
  ])('names the fields of a duplicate from %s, and not the value', async (_title, work, fields) => {
    const error = await failure(work(app.db))
    expect(error).toBeInstanceOf(DatabaseError)
    expect(error).toMatchObject({ code: 'unique_violation', status: 409, fields })
    expect(inspect(error)).not.toContain('taken')
  })

  test('names the field that is null or left out', async () => {
    const wanted = { code: 'not_null_violation', fields: ['pageCount'], columns: ['page_count'], table: 'book' }
    expect(await failure(app.db.sql`update book set page_count = ${null}`.run())).toMatchObject(wanted)
    const missing = await failure(app.db.sql`insert into book (page_count) values (1)`.run())
    expect(missing).toMatchObject({ code: 'not_null_violation', fields: ['title'] })
  })

  test('names the field of a broken reference', async () => {
    const broken = { code: 'foreign_key_violation', fields: ['shelfId'] }
    expect(await failure(app.db(Book).create({ title: 'b', shelfId: 999 }))).toMatchObject(broken)
    // SQLite does not say which reference it is.
    const raw = await failure(app.db.sql`update book set shelf_id = 999`.run())
    expect(raw).toMatchObject(name === 'SQLite' ? { code: broken.code } : broken)
    expect((await failure(app.db.sql`delete from shelf`.run())).code).toBe(broken.code)
  })

  test('gives the database’s reason for a refused statement, and a stack that leads to the caller', async () => {
    async function monthlyReport() {
      await app.db.sql`select colour from book where id = ${1}`.all()
    }
    const error = await failure(monthlyReport)
    expect(error).toMatchObject({ code: 'statement_failed', status: 500, message: expect.stringContaining('colour') })
    expect(error.stack).toContain('monthlyReport')
  })

  test('says that a lock was not free in time', async () => {
    const other = neighbour(app, { lockTimeout: 0.05 })
    const rename = ({ db }) => db(Shelf).update(shelf.id, { name: 'taken' })
    const held = await holding(app.db, () => rename(app))
    expect(await failure(rename(other))).toMatchObject({ code: 'timeout', status: 503 })
    await held.commit()
    expect(await rename(other)).toMatchObject({ name: 'taken' })
  })

  if (name === 'SQLite') return

  test('says that a statement ran too long, and the connection goes on', async () => {
    const { db } = neighbour(app, { statementTimeout: 0.2, poolSize: 1 })
    const pause = sql.variants({ postgres: sql`pg_sleep(20)`, mysql: sql`sleep(20)` })
    expect((await failure(db.sql`select ${pause} from book`.all())).code).toBe('timeout')
    expect(await db(Book).count()).toBe(1)
  })

  test('is not caused by the slow reader of a stream', async () => {
    const { db } = neighbour(app, { statementTimeout: 1 })
    const digits = sql`with recursive n (i) as (select 1 union all select i + 1 from n where i < 150)`
    let rows = 0
    for await (const _ of db.sql`${digits} select repeat('x', ${1000}) as filler from n as a, n as b`.stream()) {
      if (rows++ === 0) await new Promise((resolve) => setTimeout(resolve, 1200))
    }
    expect(rows).toBe(22_500)
  })
})

onEachDatabase('the query log', ({ name, url }) => {
  const logged = []
  const other = []
  const app = sharedApp({
    models,
    database: { url, log: (query) => logged.push(query) },
    connections: { other: { url: 'sqlite::memory:', log: (query) => other.push(query) } },
  })
  async function logOf(work) {
    logged.length = 0
    await work()
    return [...logged]
  }

  test('has each statement of its own connection, with values and duration', async () => {
    const query = app.db.sql`select id from book where title = ${'x'.repeat(300)} or cover = ${new Uint8Array(9)}`
    const values = [`${'x'.repeat(200)}…`, '[9 bytes]']
    const entry = { connection: 'main', sql: query.toSql().text, values, milliseconds: expect.any(Number) }
    expect(await logOf(() => query.all())).toEqual([entry])
    expect(await logOf(() => collect(query.stream()))).toEqual([entry])
    expect(await logOf(() => app.db.sql`select 1`.on('other').all())).toEqual([])
    expect(other.at(-1)).toMatchObject({ connection: 'other', sql: 'select 1' })
  })

  test('shows a transaction and what failed in it', async () => {
    const entries = await logOf(() => failure(app.db.transaction(() => app.db.sql`select colour from book`.all())))
    expect(entries.map((entry) => [entry.sql.split(' ')[0], entry.failed])).toEqual([
      ['begin', undefined],
      ['select', 'statement_failed'],
      ['rollback', undefined],
    ])
  })

  test.each([
    ['a create', (db) => db(Book).create({ title: 'a', lockCode: 'hunter2' })],
    ['an update', (db) => db(Book).where({ title: 'a' }).updateMany({ lockCode: 'hunter2' })],
    [
      'a filter',
      (db) =>
        db(Book)
          .where({ lockCode: { in: Array(1200).fill('hunter2') } })
          .count(),
    ],
    ['sql.secret()', (db) => db.sql`select id from book where title = ${sql.secret('hunter2')}`.all()],
    ['a secret list', (db) => db.sql`select id from book where title in ${sql.secret(['hunter2'])}`.all()],
    ['Kysely', (db) => db.kysely(Book).updateTable('book').set({ lock_code: 'hunter2' }).execute()],
  ])('masks the secret in %s', async (_title, work) => {
    const text = inspect(await logOf(() => work(app.db)), { depth: null, maxArrayLength: null })
    expect(text).toContain('[secret]')
    expect(text).not.toContain('hunter2')
  })

  test('and errors keep a secret that the database quotes', async () => {
    const secret = sql.secret(`hunter2-${'x'.repeat(500)}`)
    const statement =
      name === 'SQLite'
        ? sql`select json_extract('{}', ${secret})`
        : sql`insert into book (title, page_count) values ('z', ${secret})`
    const error = await failure(app.db.sql(statement).all())
    expect(error).toMatchObject({ code: 'statement_failed', message: expect.stringContaining('[secret]') })
    expect(inspect(error)).not.toMatch(/hunter2|xxx/)
  })

  test('goes to the app’s log for true, and fails no query if it is broken', async () => {
    const logger = keptLog()
    const broken = { url: 'sqlite::memory:', log: () => Promise.reject(new Error('disk full')) }
    const { db } = await ownApp({ models: [], database: { url, log: true }, connections: { broken }, logger })
    await db.sql`select 1 as one`.all()
    expect(logger.entries.at(-1)).toMatchObject({ level: 'info', connection: 'main', sql: 'select 1 as one' })
    expect(await db.sql`select 2 as two`.on('broken').all()).toEqual([{ two: 2 }])
    await expect.poll(() => logger.entries.at(-1)).toMatchObject({ level: 'error', err: { message: 'disk full' } })
  })
})
