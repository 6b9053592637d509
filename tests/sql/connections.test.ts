import { once } from 'node:events'
import { existsSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { inspect } from 'node:util'
import { field, model, sql } from 'purlin'
import { describe, expect, onTestFinished, test } from 'vitest'
import { temporaryFolder } from '../support/cli.ts'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { each, failure, models, neighbour, ownApp, plainApp, Shelf } from './support.ts'

const Entry = model('entry', { text: field.text() }, { connection: 'archive' })

onEachDatabase('named connections', ({ name, url }) => {
  const app = sharedApp({
    models: [...models, Entry],
    database: url,
    connections: { archive: { url, tablePrefix: 'old_' } },
  })

  test('hold the tables of the models that name them, with their prefix', async () => {
    await app.db(Entry).create({ text: 'ship it 🚢 𠮷' })
    expect(await app.db.sql`select text from old_entry`.on('archive').all()).toEqual([{ text: 'ship it 🚢 𠮷' }])
    const query = app.db.sql`select text from ${app.db.table(Entry)}`
    expect(await app.db.transaction(() => query.count(), { connection: 'archive' })).toBe(1)
    expect(await app.db.kysely(Entry).selectFrom('entry').select('id').execute()).toHaveLength(1)
    expect((await failure(query.all())).code).toBe('statement_failed')
    await expect(query.on('archiv').all()).rejects.toThrow('Did you mean "archive"?')
    expect(() => app.db.kysely(Entry, Shelf)).toThrow('on the same connection')
  })

  test('may be read in another’s transaction, but written only after it', async () => {
    const texts = () => each('text', app.db(Entry).where({ text: { in: ['inside', 'after'] } }))
    await app.db.transaction(async () => {
      expect(await texts()).toEqual([])
      for (const write of [
        () => app.db(Entry).create({ text: 'inside' }),
        () => app.db.sql`insert into old_entry (text) values ('inside')`.on('archive').run(),
        () => app.db.transaction(() => {}, { connection: 'archive' }),
      ]) {
        expect((await failure(write)).code).toBe('transaction_crossed')
      }
      await app.db.afterCommit(() => app.db(Entry).create({ text: 'after' }))
    })
    expect(await texts()).toEqual(['after'])
  })

  test('read and refuse to write when they are readOnly', async () => {
    await app.db(Shelf).create({ name: 'a' })
    const { db } = neighbour(app, { readOnly: true })
    expect((await failure(db(Shelf).create({ name: 'b' }))).code).toBe('statement_failed')
    expect(await each('name', db(Shelf))).toEqual(['a'])
  })

  if (name === 'MariaDB') {
    test('speak the charset that they are given', async () => {
      const spoken = (charset) =>
        neighbour(app, { charset }).db.sql`select @@character_set_client as name, ${'Ärzte'} as word`.first()
      expect(await spoken('latin1')).toEqual({ name: 'latin1', word: 'Ärzte' })
      expect(await spoken('UTF-8')).toEqual({ name: 'utf8mb4', word: 'Ärzte' })
      await expect(spoken('klingon')).rejects.toThrow('unknown charset "klingon"')
      for (const charset of ['utf16', 'swe7', 'binary'])
        await expect(spoken(charset)).rejects.toThrow('unusable charset')
    })

    test('keep their lockTimeout after a migration has used them', async () => {
      const { db } = await ownApp({ database: { url, poolSize: 1, lockTimeout: 7 } })
      expect(await db.sql`select @@lock_wait_timeout as seconds`.first()).toEqual({ seconds: 7 })
    })
  }

  if (name === 'PostgreSQL') {
    test('refuse a charset other than UTF-8', async () => {
      await expect(neighbour(app, { charset: 'latin1' }).db(Shelf).count()).rejects.toThrow('sets a charset')
    })

    test('refuse a readOnly that a pooler would drop', async () => {
      await expect(neighbour(app, { pooler: true, readOnly: true }).db(Shelf).count()).rejects.toThrow('only reads')
    })

    test('keep no statement on the server behind a pooler', async () => {
      const kept = async (pooler) => {
        const { db } = neighbour(app, { pooler, poolSize: 1 })
        await db(Shelf).all()
        return db.sql(sql`select name from pg_prepared_statements`).count()
      }
      expect([await kept(false), await kept(true)]).toEqual([1, 0])
    })
  }
})

/** A server that takes connections and never says a word. */
async function silentServer() {
  const sockets = []
  const server = createServer((socket) => sockets.push(socket.on('error', () => {}))).listen(0, '127.0.0.1')
  await once(server, 'listening')
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy()
    server.close()
  })
  return { port: server.address().port, sockets }
}

describe.each(['postgres', 'mysql'])('a %s connection', (scheme) => {
  test('opens at its first query, and gives up on a silent server', async () => {
    const { port, sockets } = await silentServer()
    const app = plainApp(`${scheme}://ann:hunter2@127.0.0.1:${port}/shop?connectTimeout=0.3`)
    await app.ready()
    app.db.sql`select 1`.toSql()
    expect(sockets).toHaveLength(0)
    const error = await failure(app.db(Shelf).count())
    expect(error).toMatchObject({ code: 'connection_failed', status: 503 })
    expect(inspect(error)).not.toContain('hunter2')
    expect(sockets).toHaveLength(1)
  })

  test.each(['hun?ter2', 'hun/ter2', '12#ter2', 'h@un/ter2', 'hun%ter2'])(
    'never quotes the password %s',
    async (word) => {
      const error = await failure(() => plainApp(`${scheme}://ann:${word}@/shop?socket=absent`).db(Shelf).count())
      expect(error.message).toContain('Percent-encode')
      expect(inspect(error)).not.toContain('ter2')
    },
  )
})

test('a SQLite file and its folder are made at the first query', async () => {
  const root = temporaryFolder()
  const app = plainApp(undefined, { root })
  await app.ready()
  expect(existsSync(join(root, 'data/app.db'))).toBe(false)
  await app.db.sql`select 1`.all()
  expect(existsSync(join(root, 'data/app.db'))).toBe(true)
})

test('a SQLite file that is none fails to connect, is left alone, and is tried again', async () => {
  const file = join(temporaryFolder(), 'notes.db')
  writeFileSync(file, 'These are notes, and not a database at all.')
  const query = plainApp(`sqlite://${file}`).db.sql`select 1 as one`
  for (const _ of [1, 2]) expect((await failure(query.all())).code).toBe('connection_failed')
  writeFileSync(file, '')
  expect(await query.all()).toEqual([{ one: 1 }])
})

test.each([
  ['postgres://h/d?poolSize=3&tablePrefix=a_&lockTimeout=0.02', { poolSize: 3, tablePrefix: 'a_', lockTimeoutMs: 20 }],
  [
    { url: ' postgresql://h/d?poolSize=3\n', poolSize: 4 },
    { poolSize: 4, tls: 'off' },
  ],
  [
    'postgres://h/d?sslmode=require&pgbouncer=true&connect_timeout=9',
    { tls: 'unverified', pooler: true, connectTimeoutMs: 9000 },
  ],
  ['postgres://h/d?sslmode=require&sslrootcert=ca.pem', { tls: 'verify', tlsCa: '/srv/shop/ca.pem' }],
  ['postgres://ann@/d?host=/run/postgresql', { socket: '/run/postgresql' }],
  ['mysql://h/d?ssl-mode=VERIFY_IDENTITY', { tls: 'verify' }],
])('%j is understood', (database, settings) => {
  expect(plainApp(database, { root: '/srv/shop' }).database.connections.get().settings).toMatchObject(settings)
})

test.each([
  ['data/app.db', 'no usable URL'],
  ['C:\\data\\app.db', 'no usable URL'],
  [{ poolSize: 2 }, 'Options for DATABASE_URL go in config/database.json'],
  ['postgress://h/d', 'Did you mean "postgres"?'],
  ['postgres://h/d?poolsize=2', 'Did you mean "poolSize"?'],
  [{ url: 'mysql://h/d', poolSize: 0 }, 'at least 1'],
  [{ url: 'mysql://h/d', tls: true }, 'off, verify or unverified'],
  ['postgres://h/d?lockTimeout=10000', 'a number of seconds from 0.001 to 3600'],
  [{ url: 'mysql://h/d', tls: 'off', tlsCa: 'ca.pem' }, 'would ignore'],
  [{ url: 'mysql://h/d', tlsCert: 'me.pem' }, 'Give both'],
  [{ url: 'sqlite:a.db', tablePrefix: 'a-b' }, 'letters, digits and underscores'],
])('%j is refused', (database, words) => {
  expect(() => plainApp(database).db).toThrow(words)
})
