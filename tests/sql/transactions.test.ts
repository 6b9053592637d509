import { route, sql } from 'purlin'
import { beforeEach, expect, test } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { each, empty, failure, gate, keptLog, models, neighbour, Shelf } from './support.ts'

onEachDatabase('a transaction', ({ name, url }) => {
  const logger = keptLog()
  const routes = [route('/add', async (ctx) => (await ctx.db.sudo()(Shelf).create({ name: 'visitor' })).name)]
  const app = sharedApp({ models, routes, logger, database: url })
  const add = (shelf) => app.db.sql`insert into shelf (name) values (${shelf})`.run()
  const stored = () => each('name', app.db(Shelf).orderBy('name'))
  const transaction = (work, options) => app.db.transaction(work, options)
  const undone = (work) =>
    expect(
      transaction(async () => {
        await work()
        throw new Error('undo')
      }),
    ).rejects.toThrow('undo')
  beforeEach(() => empty(app))

  test('stores all and gives its result, or stores nothing', async () => {
    expect(await transaction(() => Promise.all([add('a'), add('b')]).then(stored))).toEqual(['a', 'b'])
    await undone(() => add('c'))
    expect(await stored()).toEqual(['a', 'b'])
  })

  test('is joined by a helper with the global handle, and not by a second request', async () => {
    const [started, asked] = [gate(), gate()]
    const request = started.then(() => {
      setTimeout(asked.open, 50)
      return app.fetch('/add')
    })
    await undone(async () => {
      await app.dbAs(null).sudo()(Shelf).create({ name: 'mine' })
      expect(await stored()).toEqual(['mine'])
      started.open()
      await asked
    })
    expect((await request).status).toBe(200)
    expect(await stored()).toEqual(['visitor'])
  })

  test('nests: an inner failure undoes only the inner writes, an outer one undoes all', async () => {
    await transaction(async () => {
      await add('a')
      await undone(() => transaction(() => add('b')))
      expect((await failure(transaction(() => add('a')))).code).toBe('unique_violation')
      await transaction(() => add('c'))
    })
    expect(await stored()).toEqual(['a', 'c'])
  })

  test('keeps apart nested ones and statements that are started together', async () => {
    const twice = (shelf) => add(`${shelf}1`).then(() => add(`${shelf}2`))
    await transaction(() => Promise.all([undone(() => twice('a')), twice('b'), transaction(() => twice('c'))]))
    expect(await stored()).toEqual(['b1', 'b2', 'c1', 'c2'])
  })

  test('fails instead of hanging when a nested one awaits work from outside it', async () => {
    const { db } = neighbour(app, { lockTimeout: 0.05 })
    const work = db.transaction(async () => {
      const inside = gate()
      const outer = inside.then(() => db(Shelf).count())
      await db.transaction(() => Promise.all([inside.open(), outer]))
    })
    expect(await failure(work)).toMatchObject({ code: 'timeout', message: expect.stringContaining('nested') })
  })

  test('sends an inner one’s mail once the outermost has committed, and never otherwise', async () => {
    const mails = []
    const order = (shelf) =>
      transaction(async () => {
        await add(shelf)
        await app.db.afterCommit(async () => mails.push([shelf, await neighbour(app).db(Shelf).count()]))
      })
    await undone(() => order('a'))
    expect([await stored(), mails]).toEqual([[], []])
    await transaction(async () => {
      await undone(() => order('b'))
      await order('c')
      expect(mails).toEqual([])
    })
    expect(mails).toEqual([['c', 1]])
  })

  test('logs a callback that fails, and runs the next outside the transaction', async () => {
    await transaction(async () => {
      await app.db.afterCommit(() => Promise.reject(new Error('no mail server')))
      await app.db.afterCommit(() => add('later'))
    })
    await app.db.afterCommit(() => add('now'))
    expect(await stored()).toEqual(['later', 'now'])
    expect(logger.entries.at(-1)).toMatchObject({ level: 'error', err: { message: 'no mail server' } })
  })

  test('does not report success after a failed statement that was caught or not awaited', async () => {
    for (const swallow of [() => failure(add('a')), () => void failure(add('a'))]) {
      const error = await failure(transaction(() => add('a').then(swallow)))
      expect(error).toMatchObject({ code: 'transaction_failed', cause: { code: 'unique_violation' } })
    }
    expect(await stored()).toEqual([])
  })

  test('goes on after a model’s write that failed in a nested one', async () => {
    await transaction(async () => {
      await add('a')
      await failure(transaction(() => app.db(Shelf).create({ name: 'a' })))
      await add('b')
    })
    expect(await stored()).toEqual(['a', 'b'])
  })

  test('refuses a straggler after a rollback, and stores one after a commit', async () => {
    const ended = gate()
    const late = {}
    await undone(() => Object.assign(late, { undone: failure(ended.then(() => add('a'))) }))
    await transaction(() => Object.assign(late, { committed: ended.then(() => add('b')) }))
    ended.open()
    expect((await late.undone).code).toBe('transaction_ended')
    await late.committed
    expect(await stored()).toEqual(['b'])
  })

  test.each([
    [{ isolation: 'snapshot' }, 'Choose from: read committed'],
    [{ retries: -1 }, 'whole number'],
    [{ retry: 3 }, 'has no option "retry"'],
    [{ connection: 'mian' }, 'Did you mean "main"?'],
  ])('refuses the options %j', async (options, words) => {
    await expect(transaction(() => {}, options)).rejects.toThrow(words)
  })

  test('cannot be made stricter from inside, or be ended by hand', async () => {
    await undone(async () => {
      await add('a')
      await expect(transaction(() => {}, { isolation: 'serializable' })).rejects.toThrow('outermost')
      await expect(app.db.sql`commit`.run()).rejects.toThrow('cannot begin or end')
    })
    expect(await stored()).toEqual([])
  })

  if (name !== 'MariaDB') {
    test('fails, and runs no callback, if a deferred constraint stops the commit', async () => {
      await app.db.sql`create table label (shelf_id bigint references shelf (id) deferrable initially deferred)`.run()
      const work = transaction(async () => {
        await add('a')
        await app.db.afterCommit(() => add('callback'))
        await app.db.sql`insert into label values (-1)`.run()
      })
      expect((await failure(work)).code).toBe('foreign_key_violation')
      await transaction(() => add('b'))
      expect(await stored()).toEqual(['b'])
    })
  }

  if (name === 'SQLite') {
    test('fails as a whole when a nested statement rolls everything back', async () => {
      const work = transaction(async () => {
        await add('a')
        await failure(transaction(() => app.db.sql`insert or rollback into shelf (name) values ('a')`.run()))
        await failure(add('b'))
      })
      expect((await failure(work)).code).toBe('transaction_failed')
      expect(await stored()).toEqual([])
    })
  }

  if (name === 'MariaDB') {
    test('refuses a statement that would commit it, and fails if a procedure does', async () => {
      await undone(() => expect(app.db.sql`# first\ncreate table t (a int)`.run()).rejects.toThrow('would commit'))
      await app.db.sql`create procedure finish() commit`.run()
      const work = transaction(() => failure(app.db.sql`call finish()`.run()).then(() => add('a')))
      expect((await failure(work)).cause.code).toBe('transaction_ended')
      expect(await stored()).toEqual([])
    })

    test('is not left open on a pooled connection by a procedure', async () => {
      const { db } = neighbour(app, { poolSize: 1 })
      const bodies = { opens: 'do 1', answers: 'select 1', fails: 'select colour from shelf' }
      for (const [procedure, body] of Object.entries(bodies)) {
        await db.sql(sql.raw(`create procedure ${procedure}() begin start transaction; ${body}; end`)).run()
        await failure(db.sql`/* a report */ call ${sql.id(procedure)}()`.all())
        await db.sql`insert into shelf (name) values (${procedure})`.run()
        expect(await stored()).toContain(procedure)
      }
      await db.sql`create procedure twice(n int) select n * 2 as n`.run()
      expect(await db.sql`call twice(${4})`.all()).toEqual([{ n: 8 }])
    })
  }
})
