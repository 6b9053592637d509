import { field, model } from 'purlin'
import { admin } from 'purlin/admin'
import { api } from 'purlin/api'
import { auth } from 'purlin/auth'
import { report, reports, table } from 'purlin/reports'
import { beforeAll, expect, test } from 'vitest'
import { tablesOn } from '../reports/shop.tsx'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { appWith, jsonOf, scratchFolders, statusOf, textOf } from './support.ts'

const Product = model('product', {
  name: field.translated(),
  get sales() {
    return field.many(Sale)
  },
})
const Sale = model('sale', { product: field.ref(Product), quantity: field.integer() }, { connection: 'other' })
const Shelf = model('shelf', { room: field.integer(), number: field.integer() }, { key: ['room', 'number'] })
const Stock = model('stock', { product: field.ref(Product), quantity: field.integer() })
const models = [Product, Sale, Shelf, Stock]

const Sums = report('sums', {
  filters: { least: field.integer().default(0) },
  parts: ({ least }, ctx) =>
    [Sale, Stock].map((one) =>
      table(ctx.db(one).where({ quantity: { gte: least } }), {
        title: one.name,
        columns: [{ name: 'quantity', total: 'sum' }],
        subtotals: 'product',
      }),
    ),
})

onEachDatabase('features together', ({ url }) => {
  const app = sharedApp({
    database: url,
    connections: { other: url },
    models,
    languages: ['en', 'de'],
    languageInUrl: 'parameter',
    modules: [auth(), admin(), api({ models }), reports({ reports: [Sums] })],
  })
  let boss
  beforeAll(async () => {
    boss = app.client(await app.createUser({ email: 'boss@example.com', admin: true }))
    const names = [{ en: 'Lamp', de: 'Lampe' }, { en: 'Desk' }, ...Array(100).fill({ en: 'Chair' })]
    await app.db(Product).createMany(names.map((name) => ({ name })))
    const rows = [1, 2, 1].map((productId, at) => ({ productId, quantity: 10 ** at }))
    for (const one of [Sale, Stock]) await app.db(one).createMany(rows)
  })

  test('a translated name stands for its row, and a picker searches it', async () => {
    expect(await textOf(boss.get('/admin/product/1?lang=de'))).toContain('<h1><bdi>Lampe</bdi>')
    const found = await textOf(boss.submit('/admin/stock/new', { '_find.productId': 'desk' }, { button: 'Search' }))
    expect([found.includes('Desk'), found.includes('Chair')]).toEqual([true, false])
  })

  test('subtotals go by a related row whose name is translated, or on another connection', async () => {
    for (const path of ['/reports/sums', '/reports/sums?_sort=-quantity&_sort2=quantity', '/reports/sums/print']) {
      const tables = Object.values(await tablesOn(boss.get(path)))
      const totals = ['Total for Lamp|101', 'Total for Desk|10', 'Total|111']
      expect(tables.map((lines) => lines.filter((line) => line.startsWith('Total')))).toEqual([totals, totals])
    }
  })

  test('what would need two connections at once is refused where it was asked for', async () => {
    const sent = boss.post('/api/product', { json: { name: { en: 'Bed' }, sales: [{ quantity: 1 }] } })
    expect(await jsonOf(sent)).toMatchObject({ status: 422, errors: [{ field: 'sales' }] })
    const list = await textOf(boss.get('/admin/sale?q=product.id=1'))
    expect(list).toContain('on different connections')
    expect(list).toContain('<form class="search">')
  })

  test("the admin's search finds a row by a key of several fields", async () => {
    await app.db(Shelf).createMany([1, 2].map((number) => ({ room: 7, number })))
    const keys = (await textOf(boss.get('/admin/shelf?q=7/2'))).match(/name="key" value="[^"]*"/g)
    expect(keys).toEqual(['name="key" value="7/2"'])
  })

  test("the language's parameter goes along with those of reports, the API and the admin's search", async () => {
    expect(await statusOf(boss.get('/api/stock?lang=de'))).toBe(200)
    expect(await statusOf(boss.get('/api/stock/1?lang=de'))).toBe(200)
    const searched = await boss.submit('/admin?lang=de', { q: 'x' })
    expect(new URL(searched.url).search).toBe('?lang=de&q=x')

    const applied = await boss.submit('/reports/sums?lang=de', { least: 5 })
    expect(applied.headers.get('location')).toBe('/reports/sums?least=5&lang=de')
    expect(await textOf(boss.follow(applied))).toContain('href="/reports/sums/export/csv?least=5&amp;lang=de"')
  })
})

test('a form refuses another key for a child row, which would lose what the form does not show', async () => {
  const Shop = model('shop', {
    name: field.text(),
    get hours() {
      return field.many(Hours)
    },
  })
  const Hours = model(
    'hours',
    { shop: field.ref(Shop, { onDelete: 'cascade' }), day: field.weekday(), pin: field.text().optional().secret() },
    { key: ['shop', 'day'] },
  )
  const app = await appWith({ models: [Shop, Hours], modules: [auth(), admin()] })
  const boss = app.client(await app.createUser({ email: 'boss@example.com', admin: true }))
  await app.db(Shop).create({ name: 'North', hours: [{ day: 'monday', pin: '1234' }] })
  expect(await textOf(boss.submit('/admin/shop/1', { 'hours.0.day': 'friday' }))).toContain('This cannot be changed.')
  expect(await statusOf(boss.submit('/admin/shop/1', { name: 'South' }))).toBe(303)
  expect(await app.db(Hours).select('day', 'pin').all()).toMatchObject([{ day: 'monday', pin: '1234' }])
})

const folder = scratchFolders()

test("a test's client sends forms to another of the app's sites, and follows its redirects", async () => {
  const root = folder({ 'config/sites/shop/app.json': '{ "site": { "url": "https://shop.example.com" } }' })
  const app = await appWith({ root, modules: [auth({ home: '/account' })] })
  const values = { email: 'ann@example.com', password: 'correct horse battery' }
  await app.createUser(values)
  const arrived = await app.client().submit('https://shop.example.com/login', values, { follow: true })
  expect([arrived.status, arrived.url]).toEqual([200, 'https://shop.example.com/account'])
})
