import { field, sql } from 'purlin'
import { beforeEach, expect, test } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { Book, collect, each, empty, failure, inTimeZone, models, Shelf } from './support.ts'

onEachDatabase('the sql template', ({ name, url }) => {
  const app = sharedApp({ models, database: url })
  const titles = (condition) => each('title', app.db.sql`select title from book where ${condition} order by title`)
  const addBooks = (...names) => Promise.all(names.map((title) => app.db(Book).create({ title })))
  beforeEach(() => empty(app))

  test('is only behind sudo()', () => {
    const { sql: tag, kysely, table } = app.dbAs(null)
    expect([tag, kysely, table]).toEqual([undefined, undefined, undefined])
  })

  test('refuses what would otherwise do nothing, or the wrong thing', async () => {
    const { db } = app
    await addBooks('a')
    await expect(async () => await db.sql`delete from book`).rejects.toThrow('awaited, but never sent')
    expect(await (await db.sql`select id from book`).count()).toBe(1)
    for (const sorted of [sql`order by ${'title'} desc`, sql`order by lent, ${'title'}`, sql`group by ${1}`]) {
      await expect(db.sql`select id from book ${sorted}`.all()).rejects.toThrow('use sql.id(name)')
    }
    expect(await db.sql`select id from book order by ${'a'} = title, id limit ${1}`.all()).toHaveLength(1)
    for (const marker of ['?', ':code', '$1', ...(name === 'sqlite' ? ['@code', '$code'] : [])]) {
      await expect(db.sql`update book set lock_code = ${sql.raw(marker)}`.run()).rejects.toThrow()
    }
  })

  test('a filter in the place where other libraries take it is refused, not ignored', async () => {
    await addBooks('a', 'b')
    const books = app.db(Book).where({ lent: false })
    for (const method of ['all', 'first', 'count', 'exists', 'deleteMany', 'restoreMany', 'purgeMany']) {
      await expect(books[method]({ title: 'a' })).rejects.toThrow('A filter goes into where()')
    }
    await expect(books.updateMany({ pageCount: 1 }, { lent: true })).rejects.toThrow('A filter goes into where()')
    await expect(books.page(2)).rejects.toThrow('takes an object of options')
    expect(await books.count()).toBe(2)
  })

  test('keeps any text as text', async () => {
    for (const title of ["O'Neil'); drop table book; --", 'C:\\new\\', '? $1 :name %', 'ship it 🚢 𠮷', '']) {
      await app.db.sql`insert into book (title) values (${title})`.run()
      expect(await titles(sql`title = ${title}`)).toEqual([title])
    }
  })

  test('binds and reads every kind of value, in any time zone', async () => {
    const row = {
      page_count: 2n ** 53n + 1n,
      price: '12345678901234567.89',
      lent: true,
      due_on: '2025-03-01',
      bought_at: new Date('2025-02-28T23:30:00.123Z'),
      shelf_id: null,
    }
    const columns = sql.join(Object.keys(row).map((column) => sql.id(column)))
    await inTimeZone('Asia/Tokyo', async () => {
      await app.db.sql`insert into book (title, notes, cover, ${columns})
        values ('a', ${JSON.stringify({ a: [1] })}, ${Uint8Array.of(0, 255)}, ${sql.join(Object.values(row))})`.run()
      const { cover, ...found } = await app.db
        .sql`select notes, cover, ${columns} from book where bought_at = ${row.bought_at} and lent = ${true}`.first()
      expect(found).toEqual({ ...row, notes: { a: [1] } })
      expect([...cover]).toEqual([0, 255])
    })
  })

  test('takes lists of any length after in and not in', async () => {
    const [{ id }] = await addBooks('a', 'b', 'c')
    expect(await titles(sql`title in ${['a', 'c', 'x']}`)).toEqual(['a', 'c'])
    expect(await titles(sql`title NOT IN (${['a']})`)).toEqual(['b', 'c'])
    expect(await titles(sql`title in ${[]}`)).toEqual([])
    expect(await titles(sql`title not in ${[]}`)).toEqual(['a', 'b', 'c'])
    expect(await titles(sql`title in ${sql.secret(['b'])}`)).toEqual(['b'])
    const misses = Array.from({ length: 70_000 }, (_, index) => -index)
    expect(await titles(sql`id in ${[...misses, id]}`)).toEqual(['a'])
    expect(await titles(sql`title in ${[...misses.map(String), 'b', 'C']}`)).toEqual(['b'])
  })

  test('finds instants and bytes in short and long lists', async () => {
    const [boughtAt, cover] = [new Date('2025-01-01T00:00:00.500Z'), Uint8Array.of(1, 2)]
    await app.db(Book).create({ title: 'a', boughtAt, cover })
    for (const length of [1, 1500]) {
      const others = (make) => Array.from({ length }, (_, index) => make(index))
      expect(await titles(sql`bought_at in ${[...others((at) => new Date(at)), boughtAt]}`)).toEqual(['a'])
      expect(await titles(sql`cover in ${[...others((at) => Uint8Array.of(at)), cover]}`)).toEqual(['a'])
    }
  })

  test('quotes names, nests pieces and picks a variant', async () => {
    await addBooks('a', 'b', 'c')
    const odd = 'we"ird`? $1'
    const either = sql.join([sql`title = ${'a'}`, sql`title = ${'c'}`], sql` or `)
    const query = app.db.sql`select ${sql.id('book', 'title')} as ${sql.id(odd)} from ${app.db.table(Book)}
      where ${either} order by title ${sql.raw('desc')} limit ${5}`
    expect(await query.all()).toEqual([{ [odd]: 'c' }, { [odd]: 'a' }])
    const variants = sql.variants({ sqlite: sql`'SQLite'`, mysql: sql`'MariaDB'`, default: sql`'PostgreSQL'` })
    expect(await app.db.sql`select ${variants} as name`.first()).toEqual({ name })
  })

  test('gives rows, one row and a count', async () => {
    await addBooks('a', 'b')
    const query = app.db.sql`select title from book order by title desc; -- newest first`
    expect(await query.all()).toEqual([{ title: 'b' }, { title: 'a' }])
    expect(await collect(query.stream())).toEqual([{ title: 'b' }, { title: 'a' }])
    expect([await query.first(), await query.count()]).toEqual([{ title: 'b' }, 2])
    expect(await app.db.sql`select title from book where id < 0`.first()).toBeUndefined()
    expect(await app.db.sql`select count(*) as n from book`.first()).toEqual({ n: 2 })
    expect(await app.db.sql`insert into shelf (name) values (${'x'}) returning name`.first()).toEqual({ name: 'x' })
  })

  test('counts the rows that were matched, and none for other statements', async () => {
    await addBooks('a', 'b')
    expect(await app.db.sql`update book set lent = ${false}`.run()).toEqual({ affected: 2, insertedId: undefined })
    const create = app.db.sql`create table loan (book_id bigint references book (id) on delete cascade)`
    expect((await create.run()).affected).toBe(0)
    expect((await app.db.sql`delete from book where title = ${'a'}`.run()).affected).toBe(1)
  })

  test('gives the key of the first inserted row, if the database made one', async () => {
    const inserted = await app.db.sql`-- two shelves
      INSERT INTO ${app.db.table(Shelf)} (name) values ('returning'), (${'y'});`.run()
    expect(inserted).toEqual({ affected: 2, insertedId: (await app.db(Shelf).get({ name: 'returning' })).id })
    const none = await app.db.sql`insert into shelf (name) select title from book`.run()
    expect(none).toEqual({ affected: 0, insertedId: undefined })
    await app.db.sql`create table code (code varchar(5) primary key)`.run()
    expect(await app.db.sql`insert into code values ('a')`.run()).toEqual({ affected: 1, insertedId: undefined })
  })

  test('reads expressions as the fields that as() names', async () => {
    await app.db(Book).create({ title: 'a', pageCount: 1, price: '71.40' })
    await app.db(Book).create({ title: 'b', pageCount: 2, price: '0.10' })
    const query = app.db.sql`select sum(page_count) as pages, avg(page_count) as mean, sum(price) as total, 1 as yes,
      count(*) > 5 as many, 7 as label, max(due_on) as due from book`.as({
      pages: field.integer(),
      mean: field.float(),
      total: field.decimal({ precision: 10, scale: 2 }),
      yes: field.boolean(),
      many: field.boolean(),
      label: field.text(),
      due: field.date().optional(),
    })
    expect(await query.all()).toEqual([
      { pages: 3, mean: 1.5, total: '71.50', yes: true, many: false, label: '7', due: null },
    ])
  })

  test('shows its SQL without running it', async () => {
    const { text, values } = app.db.sql`insert into shelf (name) values (${'x'})`.toSql()
    expect(text).toBe(`insert into shelf (name) values (${name === 'PostgreSQL' ? '$1' : '?'})`)
    expect(values).toEqual(['x'])
    expect(await app.db(Shelf).count()).toBe(0)
  })

  test('follows a table that changes its columns', async () => {
    const read = () => app.db.sql`select * from growing where a = ${1}`.all()
    await app.db.sql`create table growing (a integer)`.run()
    await app.db.sql`insert into growing values (1)`.run()
    expect([await read(), await app.db.transaction(read)]).toEqual([[{ a: 1 }], [{ a: 1 }]])
    await app.db.sql`alter table growing add column b integer default 2`.run()
    expect([await app.db.transaction(read), await read()]).toEqual([[{ a: 1, b: 2 }], [{ a: 1, b: 2 }]])
  })

  test.each([
    ['undefined', (db) => db.sql`select ${undefined}`.all(), 'undefined cannot be bound'],
    ['an object', (db) => db.sql`select ${{ a: 1 }}`.all(), 'An object cannot be bound'],
    ['NaN', (db) => db.sql`select ${Number.NaN}`.all(), 'NaN cannot be bound'],
    ['an invalid date', (db) => db.sql`select ${new Date('x')}`.all(), 'Invalid Date cannot be bound'],
    ['a stray array', (db) => db.sql`select ${[1]}`.all(), 'directly after "in"'],
    ['a string for the tag', (db) => db.sql('select 1'), 'Use it as a tag'],
    ['a value in quotes', (db) => db.sql`select 1 from book where title like '%${'a'}%'`.all(), 'inside quotes'],
    ['an unreadable escape', (db) => db.sql`select '\1'`.all(), 'backslash'],
    ['an empty name', () => sql.id(''), 'not a name'],
    ['no variant', (db) => db.sql(sql.variants({ oracle: sql`select 1` })).all(), 'It has: oracle'],
    ['too many values', (db) => db.sql`select ${sql.join(Array(70_000).fill(1))}`.all(), 'at most'],
    ['two columns of one name', (db) => db.sql`select 1 as a, 2 as a`.all(), 'two columns named "a"'],
    ['a missing column', (db) => db.sql`select 1 as total`.as({ totl: field.integer() }).all(), 'mean "total"'],
    ['a streamed write', (db) => collect(db.sql`delete from book returning id`.stream()), 'changes nothing'],
    ['a counted write', (db) => db.sql`delete from book returning id`.count(), 'changes nothing'],
    ['begin', (db) => db.sql`/* now */ ; BEGIN`.run(), 'db.transaction()'],
    ['autocommit', (db) => db.sql`set @@session.autocommit = 0`.run(), 'db.transaction()'],
  ])('refuses %s', async (_title, work, words) => {
    expect(await failure(() => work(app.db))).toMatchObject({
      code: 'invalid_sql',
      message: expect.stringContaining(words),
    })
  })

  if (name === 'SQLite') {
    test('takes a trigger for one statement', async () => {
      await app.db.sql`create trigger twin after insert on book when new.title = ';' begin
      insert into shelf (name) values ('a'); insert into shelf (name) values (case when 1 then 'b' end); end;`.run()
      await addBooks(';')
      expect(await app.db(Shelf).count()).toBe(2)
    })
  }

  test('runs neither of two statements in one text', async () => {
    const error = await failure(app.db.sql`insert into shelf (name) values ('a'); delete from book`.run())
    expect(error.code).toBe('statement_failed')
    expect(await app.db(Shelf).count()).toBe(0)
  })
})
