// @module-tag slow
import { join } from 'node:path'
import { inspect } from 'node:util'
import { route, sql } from 'purlin'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { project } from '../support/cli.ts'
import { findProgram } from '../support/programs.ts'
import { SERVERS, startServer } from './servers.ts'
import { Book, collect, each, failure, keptLog, ownApp, plainApp, Shelf } from './support.ts'

for (const kind of SERVERS) {
  const programs = [...kind.programs, 'openssl']
  describe.skipIf(!programs.every(findProgram))(`a ${kind.name} server of our own (${programs.join(', ')})`, () => {
    let server
    beforeAll(async () => {
      server = await startServer(kind)
    })
    afterAll(() => server?.remove())

    const encrypted = async (options) => {
      const { db } = plainApp({ url: server.url(), ...options }, { root: server.folder })
      return (await db.sql(kind.isEncrypted).count()) === 1
    }
    const endConnection = async (db) => server.admin.sql(kind.end((await db.sql(kind.ownId).first()).id)).run()

    test('is reached by TLS only when asked', async () => {
      expect(await encrypted({})).toBe(false)
      expect(await encrypted({ tls: 'unverified' })).toBe(true)
      expect(await encrypted({ tlsCa: 'server.crt' })).toBe(true)
    })

    test('is refused for a certificate from another authority or for another host', async () => {
      for (const [options, reason] of [
        [{ tls: 'verify' }, /self.signed/],
        [{ tlsCa: 'certified.crt' }, /self.signed/],
        [{ tlsCa: 'server.crt', url: server.url(undefined, 'localhost') }, /does not match/],
      ]) {
        const wanted = { code: 'connection_failed', message: expect.stringMatching(reason) }
        expect(await failure(encrypted(options))).toMatchObject(wanted)
      }
      await expect(encrypted({ tlsCa: 'absent.crt' })).rejects.toThrow('cannot read the TLS file')
    })

    test('takes a client’s certificate', async () => {
      const anonymous = { url: server.url('certified'), tlsCa: 'server.crt' }
      expect((await failure(encrypted(anonymous))).code).toBe('connection_failed')
      expect(await encrypted({ ...anonymous, tlsCert: 'certified.crt', tlsKey: 'certified.key' })).toBe(true)
    })

    test('refuses a wrong password, which the error does not show', async () => {
      const error = await failure(encrypted({ url: server.url('ann:hunter2') }))
      expect(error).toMatchObject({ code: 'connection_failed', message: expect.stringContaining('ann') })
      expect(inspect(error)).not.toContain('hunter2')
    })

    test('is reached by its socket, and its own settings change no answer', async () => {
      const { db } = await ownApp({ database: server.viaSocket })
      const values = { title: 'ship it 🚢 𠮷', notes: ['🚢'], dueOn: '2025-03-01', boughtAt: new Date(1234) }
      const books = await db(Book).createMany([values, { title: 'b' }])
      expect(await db(Book).all()).toEqual(books)
      expect(books[0]).toMatchObject(values)
      expect(
        await db.sql`select cast(bought_at - interval '1' hour as date) as day from book order by id`.first(),
      ).toEqual({
        day: '1969-12-31',
      })
    })

    test('is opened by purlin db, with a password and TLS', async () => {
      const main = { url: server.url(), tlsCa: join(server.folder, 'server.crt') }
      const { purlin } = project({
        'app.ts': "import { createApp } from 'purlin'\nexport default createApp()",
        'config/database.json': JSON.stringify({ main }),
      })
      const input = `select 41 + (${kind.isEncrypted.texts[0]});`
      expect(await purlin(['db'], { input })).toMatchObject({ code: 0, stdout: expect.stringContaining('42') })
    })

    test('fails the request whose idle transaction loses its connection, and serves the next', async () => {
      const add = route('/:name', async ({ db, params: { name } }) => {
        await db.transaction(async () => {
          await db.sudo()(Shelf).create({ name })
          if (name === 'lost') await endConnection(db.sudo())
          await db.sudo()(Book).create({ title: name })
        })
        return 'added'
      })
      const app = await ownApp({ database: { url: server.url(), poolSize: 1 }, routes: [add], logger: keptLog() })
      expect((await app.fetch('/lost')).status).toBe(503)
      expect((await app.fetch('/kept')).status).toBe(200)
      expect(await each('name', app.db(Shelf))).toEqual(['kept'])
    })

    test('gets no success reported for a commit that it never heard', async () => {
      const { db } = await ownApp({ database: { url: server.url(), poolSize: 1 } })
      const work = db.transaction(async () => {
        await db(Shelf).create({ name: 'a' })
        await db.afterCommit(() => db(Shelf).create({ name: 'callback' }))
        await endConnection(db)
      })
      expect(await failure(work)).toMatchObject({ code: 'connection_lost', message: expect.stringContaining('commit') })
      expect(await db(Shelf).count()).toBe(0)
    })

    test('fails a stream and a query as it dies, and is used again once it is back', async () => {
      const { db } = plainApp(server.url())
      const numbers = sql`with recursive n (i) as (select 1 union all select i + 1 from n where i < 500)`
      const stream = db.sql`${numbers} select repeat('x', 500) as filler from n as a, n as b`.stream()
      await stream.next()
      await Promise.all([db.sql`select 1`.all(), db.sql`select 2`.all()])
      const slow = failure(db.sql`select ${sql.variants({ postgres: sql`pg_sleep(30)`, mysql: sql`sleep(30)` })}`.all())
      await server.stop()
      expect((await slow).code).toBe('connection_lost')
      expect((await failure(collect(stream))).code).toBe('connection_lost')
      await expect.poll(async () => (await failure(db.sql`select 1`.all())).code).toBe('connection_failed')
      await server.start()
      expect(await db.sql`select 1 as one`.all()).toEqual([{ one: 1 }])
    })
  })
}
