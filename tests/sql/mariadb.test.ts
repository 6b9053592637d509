// @module-tag slow
import { once } from 'node:events'
import { createServer } from 'node:net'
import { sql } from 'purlin'
import { mysql } from 'purlin/dialect'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { findProgram } from '../support/programs.ts'
import { SERVERS, startServer } from './servers.ts'
import { collect, each, failure, ownApp, plainApp, Shelf } from './support.ts'

const kind = SERVERS.find(({ name }) => name === 'MariaDB')
const programs = [...kind.programs, 'openssl']

describe.skipIf(!programs.every(findProgram))(`a MariaDB server with other settings (${programs.join(', ')})`, () => {
  let server
  beforeAll(async () => {
    server = await startServer(kind)
  })
  afterAll(() => server?.remove())

  const administer = (text) => server.admin.sql(sql.raw(text)).run()
  const idOf = async (db) => (await db.sql(kind.ownId).first()).id
  const urlOf = (app) => app.database.connections.get().settings.url

  async function setGlobal(name, value) {
    await administer(`set global ${name} = ${value}`)
    onTestFinished(() => administer(`set global ${name} = default`))
  }

  /** Has one connection, which was opened under these settings of the server. */
  async function appUnder(settings = {}) {
    for (const [name, value] of Object.entries(settings)) await setGlobal(name, value)
    return ownApp({ database: { url: server.url(), poolSize: 1 } })
  }

  test('gives every row, and no other', async () => {
    const { db } = await appUnder({ sql_select_limit: 2, sql_auto_is_null: 1 })
    await db(Shelf).createMany([{ name: 'a' }, { name: 'b' }, { name: 'c' }])
    expect(await db.sql`select id from shelf where id is null`.all()).toEqual([])
    expect(await each('name', db(Shelf))).toEqual(['a', 'b', 'c'])
    const numbers = sql`with recursive n (i) as (select 1 union all select i + 1 from n where i < 5000)`
    expect(await db.sql`${numbers} select max(i) as last from n`.first()).toEqual({ last: 5000 })
  })

  test.each(['chain', 'release'])('ends a transaction and no more with the completion type %s', async (type) => {
    const { db } = await appUnder({ completion_type: `'${type}'` })
    const id = await db.transaction(() => idOf(db))
    await db(Shelf).create({ name: 'a' })
    expect(await idOf(db)).toBe(id)
  })

  test('checks references, and names the fields of a violation whatever its language', async () => {
    const { db } = await appUnder({ lc_messages: "'de_DE'", sql_quote_show_create: 0, foreign_key_checks: 0 })
    expect((await failure(db(Shelf).createMany([{ name: 'a' }, { name: 'a' }]))).fields).toEqual(['name'])
    expect((await failure(db.sql`insert into book (title, shelf_id) values ('a', 9)`.run())).fields).toEqual([
      'shelfId',
    ])
  })

  test('is not sent more than it takes, so the transaction goes on', async () => {
    const { db } = await appUnder({ max_allowed_packet: 65_536 })
    const refused = { code: 'statement_failed', message: expect.stringContaining('65536 bytes') }
    await db.transaction(async () => {
      for (const value of ['€'.repeat(30_000), new Uint8Array(70_000), sql.raw(`'${'x'.repeat(70_000)}'`)]) {
        const query = db.sql`select length(${value})`
        expect(await failure(db.transaction(() => query.all()))).toMatchObject(refused)
        expect(await failure(db.transaction(() => collect(query.stream())))).toMatchObject(refused)
      }
      await db(Shelf).create({ name: 'a' })
    })
    expect(await db.sql`select length(${'x'.repeat(65_500)}) as n`.first()).toEqual({ n: 65_500 })
  })

  test('fails no other query by hanging up on a statement that is barely too large', async () => {
    const { db } = await appUnder({ max_allowed_packet: 65_536 })
    const [large, next] = [db.sql`select length(${'x'.repeat(65_535)})`.all(), db(Shelf).count()]
    await failure(large)
    expect(await next).toBe(0)
  })

  test('has its prepared statements given back when it allows no more', async () => {
    const { db } = await appUnder()
    await setGlobal('max_prepared_stmt_count', 3)
    const query = (n) => db.sql`select ${1} * ${sql.raw(String(n))} as n`
    for (let n = 0; n < 8; n++) expect(await query(n).all()).toEqual([{ n }])
    for (let n = 0; n < 8; n++) expect(await collect(query(n).stream())).toEqual([{ n }])
    await administer('set global max_prepared_stmt_count = 0')
    expect((await failure(query(9).all())).message).toContain('max_prepared_stmt_count')
  })

  test('runs a procedure once, even if that meets the limit on prepared statements', async () => {
    const { db } = await appUnder()
    await db.sql`create procedure stock(title text)
      begin insert into book (title, page_count) values (title, rand() * 1e9); prepare own from 'select 1'; end`.run()
    await db.sql`select ${1}`.all()
    const [{ kept }] = await db.sql`select variable_value + 0 as kept from information_schema.global_status
      where variable_name = 'PREPARED_STMT_COUNT'`.all()
    await setGlobal('max_prepared_stmt_count', kept + 1)
    expect((await failure(db.sql`call stock(${'a'})`.run())).message).toContain('max_prepared_stmt_count')
    expect(await db.sql`select title from book`.all()).toEqual([{ title: 'a' }])
  })

  test('is dialled anew after it refuses a write as read-only, as after a failover', async () => {
    await administer("grant select, insert on *.* to clerk@'127.0.0.1'")
    const { db } = plainApp({ url: urlOf(await appUnder()).replace(/ann:[^@]*/, 'clerk'), poolSize: 1 })
    await setGlobal('read_only', 1)
    const create = () => db(Shelf).create({ name: 'a' })
    for (const write of [create, () => db.transaction(create)]) {
      const id = await idOf(db)
      expect((await failure(write())).message).toContain('read-only')
      expect(await idOf(db)).not.toBe(id)
    }
  })

  test('fails a stream that starts on a lost connection with connection_lost', async () => {
    const lease = await (await appUnder()).database.connections.get().lease()
    const statement = { text: 'select connection_id()', values: [] }
    await administer(`kill ${(await lease.run(statement)).rows[0][0]}`)
    await failure(lease.run(statement))
    const error = await failure(collect(lease.stream(statement, 1)))
    lease.release(true)
    expect(error.code).toBe('connection_lost')
  })

  test('has its checks found by the query that is meant for MySQL', async () => {
    const app = await appUnder()
    await app.db.sql`alter table book add constraint has_pages check (page_count > 0)`.run()
    const run = (query) =>
      query === 'select version()' ? { rows: [['8.4.0']] } : app.database.connections.get().read(query)
    const [{ columns }] = await mysql.introspect(run, 'book')
    expect(columns.flatMap(({ checks }) => checks)).toEqual(['check (`page_count` > 0)'])
  })
})

/** Greets as MySQL 8 does, and answers the client's sign-in with `reply`. */
async function serverThatReplies(reply) {
  const packet = (number, text) => Buffer.from(`${String.fromCharCode(text.length, 0, 0, number)}${text}`, 'latin1')
  const greeting = `\n8.4.0\0\x01\0\0\0${'s'.repeat(8)}\0\x01\x82\xff\x02\0\x08\0\x15${'\0'.repeat(10)}${'s'.repeat(12)}\0`
  const server = createServer((socket) => {
    socket.on('error', () => {}).once('data', () => socket.write(packet(2, reply)))
    socket.write(packet(0, `${greeting}caching_sha2_password\0`))
  }).listen(0, '127.0.0.1')
  onTestFinished(() => void server.close())
  await once(server, 'listening')
  return `mysql://ann:hunter2@127.0.0.1:${server.address().port}/shop`
}

test.each([
  ['the whole password', '\x01\x04', 'Set the option tls'],
  ['ed25519', `\xfeclient_ed25519\0${'s'.repeat(32)}`, 'Give it mysql_native_password'],
  ['clear text', '\xfemysql_clear_password\0', 'Give it mysql_native_password'],
])('a server that asks for %s is refused in terms of Purlin’s options', async (_title, reply, fix) => {
  const error = await failure(plainApp(await serverThatReplies(reply)).db.sql`select 1`.all())
  expect(error).toMatchObject({ code: 'connection_failed', message: expect.stringContaining(fix) })
})
