import { sql } from 'purlin'
import { expect, test } from 'vitest'
import { sharedApp } from '../support/databases.ts'
import { notebook } from '../types/cases/dialect.ts'
import { Book, collect, each, failure, models, plainApp, Shelf } from './support.ts'

const app = sharedApp({ models, database: 'notebook:library', dialects: [notebook] })

test('a database that is added from outside holds models, with relations, transactions and typed errors', async () => {
  const { db } = app
  const shelf = await db(Shelf).create({ name: 'Top' })
  await db.transaction(async () => {
    await db(Book).create({ title: 'a', lent: true, shelfId: shelf.id })
    const twice = db.transaction(() =>
      db(Book)
        .create({ title: 'b' })
        .then(() => db(Shelf).create({ name: 'Top' })),
    )
    expect(await failure(twice)).toMatchObject({ code: 'unique_violation', fields: ['name'] })
  })
  expect(await db(Book).with('shelf').all()).toMatchObject([{ title: 'a', lent: true, shelf }])
  expect(await each('title', await db.transaction(() => collect(db(Book).stream())))).toEqual(['a'])
})

test('its grammar spells the statements and picks the variants', async () => {
  expect((await app.db(Shelf).toSql()).text).toContain('[shelf]')
  const variants = sql.variants({ notebook: sql`'own'`, sqlite: sql`'borrowed'` })
  expect(await app.db.sql`select ${variants} as word`.first()).toEqual({ word: 'own' })
})

test('it is known only to the app that was given it', () => {
  expect(() => plainApp('notebook:library').db).toThrow('no dialect answers to')
})
