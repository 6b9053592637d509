import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { sqlFile } from 'purlin'
import { beforeAll, expect, test } from 'vitest'
import { temporaryFolder } from '../support/cli.ts'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { Book, each, models } from './support.ts'

const FILE = new URL('./books.sql', import.meta.url)
const books = sqlFile(FILE)

function saved(content) {
  const path = join(temporaryFolder(), 'saved.sql')
  writeFileSync(path, content)
  return sqlFile(path)
}

onEachDatabase('a .sql file', ({ name, url }) => {
  const app = sharedApp({ models, database: url })
  const add = (title, pages) => app.db.sql(books('add', { table: app.db.table(Book), title, pages })).run()
  beforeAll(() => Promise.all([add('ash', 50), add('birch', 200), add('cedar', 300)]))

  test('binds values and lists by name, and leaves texts, names and comments alone', async () => {
    const query = app.db.sql(books('longer', { pages: 100, hidden: ['cedar'] }))
    expect(await query.page()).toEqual({
      items: [{ title: 'birch', 'note: one': 'Größe: :pages; €' }],
      total: 1,
      pages: 1,
    })
    expect(await app.db.sql(books('longer', { pages: 100, hidden: [] })).count()).toBe(2)
  })

  test('has a variant for each database', async () => {
    const [first] = await each('initial', app.db.sql(books('initials')))
    expect(first).toBe({ SQLite: 'a', PostgreSQL: 'A;:x', MariaDB: 'a.' }[name])
  })

  test('writes', async () => {
    const { insertedId } = await add("yew'; --", 1)
    expect((await app.db(Book).get(insertedId)).title).toBe("yew'; --")
  })
})

const text = readFileSync(FILE, 'utf8')

test.each([
  ['a byte order mark', `\uFEFF${text}`],
  ['CRLF', text.replaceAll('\n', '\r\n')],
  ['CR', text.replaceAll('\n', '\r')],
  ['UTF-16', Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['Windows-1252', Buffer.from(text.replace('€', '\x80'), 'latin1')],
  ['other spacing and case', text.replaceAll('-- name: ', ' --NAME : ')],
  ['a closing Ctrl-Z', `${text}\x1a`],
])('a .sql file with %s reads like a clean one', (_title, content) => {
  const all = (file) => [file('longer', { pages: 1, hidden: [] }), file('add', { table: 1, title: 2, pages: 3 })]
  expect(all(saved(content))).toEqual(all(books))
})

test.each([
  ['-- a\nselect 1', 'SQL without a name, on line 2'],
  ['-- name: two words\nselect 1', 'cannot be read, on line 1'],
  ['-- name: a\nselect 1\n-- name: a\nselect 2', 'names "a" a second time, on line 3'],
  ['-- name: a\nselect 1; select 2', 'exactly one statement under "a"'],
  ['-- name: a\nselect 1;\n\n-- nmae: b\nselect 2', 'Another starts on line 5'],
  ['-- name: a\n-- nothing', 'exactly one statement under "a"'],
  ["-- name: a\nselect 'it\\'s', :b", 'never closed under "a"'],
])('the file %j is refused', (content, words) => {
  expect(() => saved(content)).toThrow(words)
})

test('a wrong path, name or value is named', () => {
  expect(() => sqlFile('absent.sql')).toThrow('absent.sql')
  expect(() => books('longr')).toThrow('Did you mean "longer"?')
  expect(() => books('longer', { pages: 1 })).toThrow('needs a value for :hidden')
  expect(() => books('longer', { page: 1, hidden: [] })).toThrow('Did you mean "pages"?')
})
