import { field, model, policy } from 'purlin'
import { admin, adminModel } from 'purlin/admin'
import { auth } from 'purlin/auth'
import { beforeAll, expect, test } from 'vitest'
import { sharedApp } from '../support/databases.ts'
import { appWith } from '../web/support.ts'

const Shelf = model('shelf', {
  name: field.text(),
  get books() {
    return field.many(Book)
  },
})
const Donor = model('donor', { name: field.text() })
const Book = model('book', {
  title: field.text(),
  shelf: field.ref(Shelf).optional(),
  donor: field.ref(Donor).optional().restricted({ read: 'donor.know' }),
})
const models = [Shelf, Donor, Book]

const app = sharedApp({
  models,
  policies: models.map((one) => policy(one, { read: () => true })),
  modules: [
    auth(),
    admin({
      name: 'library',
      require: 'user',
      models: [
        adminModel(Book, {
          columns: ['title', 'shelf.booksCount', 'donor.name'],
          search: ['title', 'shelf.booksCount', 'donor.name'],
        }),
      ],
    }),
  ],
})
let boss, reader

beforeAll(async () => {
  boss = app.client(await app.createUser({ email: 'boss@example.com', admin: true }))
  reader = app.client(await app.createUser({ email: 'reader@example.com' }))
  const { id: donorId } = await app.db(Donor).create({ name: 'Ida' })
  await app.db(Shelf).create({ name: 'Top', books: [{ title: 'Emma', donorId }, { title: 'Kim' }] })
  await app.db(Shelf).create({ name: 'Low', books: [{ title: 'Ulysses' }] })
  await app.db(Book).create({ title: 'Walden' })
})

async function listed(client, query) {
  const [table] = /<table.*<\/table>/s.exec(await (await client.get(`/library/book?${query}`)).text())
  return table
    .replace(/<[^>]*>/g, ' ')
    .replace(/\s+/g, ' ')
    .trim()
}

test('a count beyond a relation is shown, sorted by and searched', async () => {
  expect(await listed(boss, 'sort=-shelf.booksCount')).toMatch(/Shelf › Books .*Emma 2 Ida Kim 2 – .*Ulysses 1 –/)
  expect(await listed(boss, 'q=2+ida')).toMatch(/Name Emma 2 Ida$/)
})

test('a path through a ref that the visitor may not read is neither a column nor searched', async () => {
  const list = await listed(reader, 'sort=donor.name')
  expect(list).toContain('Emma 2')
  expect(list).not.toMatch(/Donor|Ida/)
  expect(await (await reader.get('/library/book?q=ida')).text()).toContain('Nothing matches.')
})

test.each([
  [{ columns: ['books.title'] }, '"books" is many rows'],
  [{ search: ['books.title'] }, '"books" is many rows'],
  [{ filters: ['books'] }, '"books"'],
])('check finds that %j cannot work', async (options, problem) => {
  const faulty = await appWith({ models, modules: [auth(), admin({ models: [adminModel(Shelf, options)] })] })
  const findings = (await faulty.check()).filter((one) => one.problem.startsWith('In the admin of "shelf"'))
  expect(findings).toMatchObject([{ problem: expect.stringContaining(problem) }])
})
