import { sql } from 'purlin'
import { beforeEach, expect, test } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { Book, collect, each, empty, failure, gate, holding, models, neighbour, Shelf } from './support.ts'

onEachDatabase('concurrent transactions', ({ name, url }) => {
  const app = sharedApp({ models, database: url })
  const pagesOf = async (db, title) =>
    (await db.sql`select page_count from book where title = ${title}`.first()).page_count
  const addPage = (db, title) => db.sql`update book set page_count = page_count + 1 where title = ${title}`.run()
  beforeEach(async () => {
    await empty(app)
    await app.db(Book).createMany(['a', 'b'].map((title) => ({ title, pageCount: 0 })))
  })

  test('keep their own writes and lose none, across two apps', async () => {
    const dbs = [app.db, neighbour(app).db]
    const outcomes = await Promise.allSettled(
      Array.from({ length: 60 }, (_, n) => {
        const db = dbs[n % 2]
        if (n % 5 === 0) return addPage(db, 'b')
        return db.transaction(async () => {
          await db(Shelf).create({ name: `${n}` })
          await new Promise(setImmediate)
          await addPage(db, 'a')
          if (n % 3 === 0) throw new Error('undo')
        })
      }),
    )
    const kept = [...outcomes.keys()].filter((n) => n % 5 !== 0 && n % 3 !== 0)
    expect(outcomes.flatMap(({ reason }) => reason?.message ?? [])).toEqual(Array(16).fill('undo'))
    expect((await each('name', app.db(Shelf))).sort()).toEqual(kept.map(String).sort())
    expect([await pagesOf(app.db, 'a'), await pagesOf(app.db, 'b')]).toEqual([kept.length, 12])
  })

  test('neither show their writes to readers nor hold them up', async () => {
    const held = await holding(app.db, () => addPage(app.db, 'a'))
    expect(await pagesOf(app.db, 'a')).toBe(0)
    expect(await each('pageCount', await collect(app.db(Book).stream()))).toEqual([0, 0])
    await held.commit()
    expect(await pagesOf(app.db, 'a')).toBe(1)
  })

  test('lose no update when they are serializable and retry', async () => {
    const raise = async () => {
      const pages = await pagesOf(app.db, 'a')
      await app.db.sql`update book set page_count = ${pages + 1} where title = 'a'`.run()
    }
    await Promise.all([1, 2, 3, 4].map(() => app.db.transaction(raise, { isolation: 'serializable', retries: 20 })))
    expect(await pagesOf(app.db, 'a')).toBe(4)
  })

  test('are not retried after any other error', async () => {
    let attempts = 0
    await failure(app.db.transaction(() => app.db.sql`select ${++attempts}, colour from book`.all(), { retries: 3 }))
    expect(attempts).toBe(1)
  })

  if (name === 'SQLite') {
    test('run with WAL and foreign keys, and a writer waits only so long', async () => {
      const { db } = neighbour(app, { lockTimeout: 0.05 })
      expect(await db.sql`pragma journal_mode`.first()).toEqual({ journal_mode: 'wal' })
      expect(await db.sql`pragma foreign_keys`.first()).toEqual({ foreign_keys: 1 })
      await holding(db)
      expect((await failure(addPage(db, 'a'))).message).toContain('held the write lock for more than 50 ms')
    })
    return
  }

  test('see each other’s commits unless they are repeatable read, which does not outlast them', async () => {
    const { db } = neighbour(app, { poolSize: 1 })
    const change = async () => {
      const before = await pagesOf(db, 'a')
      await addPage(app.db, 'a')
      return (await pagesOf(db, 'a')) - before
    }
    expect(await db.transaction(change, { isolation: 'repeatable read' })).toBe(0)
    expect(await db.transaction(change)).toBe(1)
  })

  test('stream their own snapshot under repeatable read, and lock no row for it', async () => {
    const { db } = neighbour(app)
    const pages = async () => each('pageCount', await collect(db(Book).stream()))
    const work = async () => {
      await pages()
      await addPage(app.db, 'a')
      return pages()
    }
    expect(await db.transaction(work, { isolation: 'repeatable read' })).toEqual([0, 0])
  })

  /** Two transactions that each take one row and then want the other's. */
  function crosswise(options, around = (work) => work()) {
    const taken = { a: gate(), b: gate() }
    const mails = []
    const start = (first, second) =>
      app.db.transaction(async () => {
        await app.db.afterCommit(() => mails.push(first))
        taken[first].open(await addPage(app.db, first))
        await taken[second]
        await around(() => addPage(app.db, second))
      }, options)
    return Promise.allSettled([start('a', 'b'), start('b', 'a')]).then((outcomes) => ({
      codes: outcomes.flatMap(({ reason }) => reason?.code ?? []),
      mails: mails.length,
    }))
  }

  test('end one of a deadlock, even if it swallows the error in a nested one', async () => {
    expect(await crosswise({}, (work) => app.db.transaction(work).catch(() => {}))).toEqual({
      codes: ['deadlock'],
      mails: 1,
    })
    expect(await each('pageCount', app.db(Book))).toEqual([1, 1])
  })

  test('both succeed with retries, and each calls back once', async () => {
    expect(await crosswise({ retries: 3 })).toEqual({ codes: [], mails: 2 })
    expect(await each('pageCount', app.db(Book))).toEqual([2, 2])
  })

  test('use no more connections than the pool has, and wait only so long for one', async () => {
    const { db } = neighbour(app, { poolSize: 2, connectTimeout: 0.7 })
    const own = sql.variants({ postgres: sql`pg_backend_pid()`, mysql: sql`connection_id()` })
    const ids = await Promise.all(Array.from({ length: 20 }, () => db.sql`select ${own} as id`.first()))
    expect(new Set(await each('id', ids)).size).toBeLessThanOrEqual(2)
    const [held] = [await holding(db), await holding(db)]
    expect(await failure(db(Book).count())).toMatchObject({
      code: 'timeout',
      message: expect.stringContaining('all 2'),
    })
    await held.commit()
    expect(await db(Book).count()).toBe(2)
  })
})
