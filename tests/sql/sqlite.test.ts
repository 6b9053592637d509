import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { loadSqlite } from '../../src/sql/sqlite/library.ts'
import { temporaryFolder } from '../support/cli.ts'
import { collect, each, failure, ownApp, plainApp, Shelf } from './support.ts'

const database = 'sqlite::memory:'

test('SQLite is of a version whose WAL several processes can share', async () => {
  const { version } = await plainApp(database).db.sql`select sqlite_version() as version`.first()
  expect(version.localeCompare('3.51.3', 'en', { numeric: true })).toBeGreaterThanOrEqual(0)
})

test('a text with U+0000 is refused, and not taken for the part before it', async () => {
  const { db } = await ownApp({ database })
  await db(Shelf).create({ name: 'a' })
  const refused = { code: 'statement_failed', message: expect.stringContaining('U+0000') }
  expect(await failure(db.sql`delete from shelf where name = ${'a\0b'}`.run())).toMatchObject(refused)
  expect(await failure(collect(db.sql`select id from shelf where name = ${'a\0b'}`.stream()))).toMatchObject(refused)
  expect(await each('name', db(Shelf))).toEqual(['a'])
})

test('a duplicate in an index on an expression names the index, and one of a rowid is a violation too', async () => {
  const { db } = await ownApp({ database })
  await db.sql`create unique index "shelf's name" on shelf (lower(name))`.run()
  await db(Shelf).create({ name: 'a' })
  expect(await failure(db(Shelf).create({ name: 'A' }))).toMatchObject({
    code: 'unique_violation',
    table: 'shelf',
    constraint: "shelf's name",
    columns: [],
  })
  await db.sql`create table keyless (name text)`.run()
  expect((await failure(db.sql`insert into keyless (rowid) values (1), (1)`.run())).code).toBe('unique_violation')
})

test('a stream waits for a lock that is taken just before its first row', async () => {
  const file = join(temporaryFolder(), 'app.db')
  const other = new (await loadSqlite()).DatabaseSync(file)
  onTestFinished(() => other.close())
  other.exec('create table note (id integer); insert into note values (1)')
  // Its length is read as it is bound, which is after the statement has been prepared.
  let locks = 0
  const locking = Object.defineProperty(new Uint8Array(1), 'length', {
    get() {
      if (locks++ === 0) {
        other.exec('begin exclusive')
        setImmediate(() => other.exec('commit'))
      }
      return 1
    },
  })
  const { db } = plainApp({ url: `sqlite:${file}`, wal: false })
  expect(await collect(db.sql`select id from note where ${locking} is not null`.stream())).toEqual([{ id: 1 }])
  expect(locks).toBeGreaterThan(1)
})
