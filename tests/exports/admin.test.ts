import { execFileSync } from 'node:child_process'
import { importFile } from 'purlin'
import { User } from 'purlin/auth'
import { beforeAll, expect, inject, test } from 'vitest'
import { Order, options, Product, stock } from '../admin/shop.tsx'
import { countsOf } from '../import/support.ts'
import { accessibilityViolations, consoleErrors, inBrowser } from '../support/browser.ts'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { appWith } from '../web/support.ts'
import { bytesOf, csvOf, sheetsOf } from './support.ts'

const rowsOf = async (response) => (await (await response).json()).tables[0].rows
const idsOf = async (response) => (await rowsOf(response)).map(({ id }) => id)

onEachDatabase("an admin list's export", ({ url }) => {
  const app = sharedApp({ ...options, pages: false, database: url })
  let boss, clerk, users
  beforeAll(async () => {
    users = await stock(app)
    boss = app.client(users.boss)
    clerk = app.client(users.clerk)
  })

  test("has the rows of all the list's pages, in its order", async () => {
    const list = await (await clerk.get('/admin/order?q=lamp&f.status=open&sort=-due&size=100&page=1')).text()
    const shown = [...list.matchAll(/name="key" value="(\d+)"/g)].map(([, key]) => Number(key))
    const link = /href="([^"]*export\/json[^"]*)"/.exec(list)[1].replaceAll('&amp;', '&')
    expect(shown).toHaveLength(5)
    expect(await idsOf(clerk.get(link))).toEqual(shown)
    expect(await idsOf(clerk.get('/admin/order/-/export/json?page=2'))).toHaveLength(50)
  })

  test('has only the fields that the viewer may read', async () => {
    expect((await csvOf(clerk.get('/admin/product/-/export/csv'))).slice(0, 2)).toEqual([
      ['ID', 'SKU', 'Name (en)', 'Name (de)', 'Name (ar)', 'Price', 'Photo', 'Labels (Code)'],
      ['4', 'L-4', 'Lantern', '', '', '23.50', '', 'sale'],
    ])
    expect((await rowsOf(boss.get('/admin/product/-/export/json')))[0]).toEqual({
      id: 4,
      sku: 'L-4',
      name: { en: 'Lantern' },
      price: '23.50',
      cost: '7.77',
      photo: null,
      'labels.code': ['sale'],
    })
    expect(await (await boss.get('/admin/customer/-/export/xml')).text()).not.toMatch(/hush|apiKey/)
    expect(await (await boss.get('/admin/user/-/export/json')).text()).not.toMatch(/argon|hash/i)
    expect(await idsOf(clerk.get('/admin/product/-/export/json?sort=cost'))).toEqual([4, 3, 2, 1])
    expect(await idsOf(clerk.get('/admin/product/-/export/json?f.cost=7.77'))).toEqual([])
  })

  test.skipIf(!inject('pdftotext'))('as PDF has the filters, and the columns that the list shows', async () => {
    async function textOf(path) {
      const input = await bytesOf(clerk.get(path))
      return String(execFileSync('pdftotext', ['-layout', '-', '-'], { input })).replace(/\s+/g, ' ')
    }
    expect(await textOf('/admin/order/-/export/pdf?q=lamp&f.status=open&sort=due')).toContain(
      'Search: lamp Status: Open Title Customer Status Due Lines Reach Desk lamp for room 1 Ida Brandt 1 Open Jan 1, 2027 2 c1@example.com',
    )
    expect(await textOf('/admin/product/-/export/pdf')).toMatch(/ID Name SKU Price Photo 4 Lantern L-4 €23.50 3 /)
  })

  test('is refused like the list itself', async () => {
    const plain = app.client(await app.createUser({ email: 'plain@example.com', permissions: ['admin.access'] }))
    const answers = [
      app.client().get('/admin/order/-/export/csv'),
      plain.get('/admin/product/-/export/csv'),
      clerk.get(`/admin/product/-/export/csv?q=${encodeURIComponent('cost > 1')}`),
      clerk.get(`/admin/product/-/export/csv?q=${encodeURIComponent('price > "x"')}`),
      clerk.get('/admin/product/-/export/csv?trash=true'),
      clerk.get('/admin/order/-/export/docx'),
      clerk.get('/admin/order/-/export/csv?picked=true'),
    ]
    expect((await Promise.all(answers)).map(({ status }) => status)).toEqual([303, 403, 400, 400, 404, 404, 303])
    expect(await (await answers[2]).text()).toContain('not allowed')
  })

  test('of ticked rows leaves out one that has since moved out of sight', async () => {
    const ticked = '/admin/order/-/export/json?picked=true&key=1&key=2&key=x&sort=id'
    expect(await idsOf(clerk.get(ticked))).toEqual([1, 2])
    await app.db(Order).update(2, { branch: 2 })
    expect(await idsOf(clerk.get(ticked))).toEqual([1])
    expect(await idsOf(clerk.get(`${ticked}&all=true`))).toHaveLength(49)
  })

  test('of the trash has what is in it', async () => {
    await app.db(Order).delete(60)
    expect(await rowsOf(boss.get('/admin/order/-/export/json?trash=true'))).toMatchObject([
      { id: 60, deletedAt: expect.any(String) },
    ])
    expect(await idsOf(boss.get('/admin/order/-/export/json'))).not.toContain(60)
  })

  test("shows days and times as in the viewer's zone", async () => {
    await app.db(User).update(users.boss.id, { timeZone: 'Asia/Kolkata' })
    await app.db(Order).update(3, { due: '2025-07-01', createdAt: new Date('2025-06-30T19:00:00Z') })
    const [
      {
        rows: [header, row],
      },
    ] = await sheetsOf(boss.get('/admin/order/-/export/xlsx?picked=true&key=3'))
    expect(header.slice(0, 6)).toEqual(['ID', 'Title', 'Customer (ID)', 'Customer', 'Status', 'Due'])
    expect(row.slice(0, 8)).toEqual([
      [3, '0'],
      'Reading light for room 3',
      [3, '0'],
      'Lena Vogel 3',
      'shipped',
      [45_839, 14],
      [1, '0'],
      [expect.closeTo(45_839 + 1 / 48, 8), 22],
    ])
  })

  test.each(['csv', 'xlsx'])('as %s changes nothing when a clerk imports it', async (format) => {
    for (const [model, count] of [
      [Order, 48],
      [Product, 4],
    ]) {
      const file = await bytesOf(clerk.get(`/admin/${model.name}/-/export/${format}`))
      expect(countsOf(await importFile({ db: app.dbAs(users.clerk) }, model, file))).toEqual([0, 0, count])
    }
  })

  test("is understood by the admin's own import", async () => {
    const file = new File([await bytesOf(boss.get('/admin/order/-/export/xlsx'))], 'Orders.xlsx')
    const preview = await boss.submit('/admin/order/-/import', { file }, { follow: true })
    const again = await boss.submit(preview, {}, { button: 'preview', follow: true })
    expect((await again.text()).replace(/(<[^>]*>|\s)+/g, ' ')).toContain('New 0 Changed 0 Unchanged 59')
  })

  test("imports by a relation's keys, or by its names once the keys are left out", async () => {
    const file = Buffer.from('ID,Customer (ID),Customer\n5,7,Lena Vogel 8\n')
    const { notes } = await importFile(app, Order, file)
    expect(notes.map(({ values }) => values)).toEqual([{ name: 'Customer', key: 'Customer (ID)' }])
    expect((await app.db(Order).get(5)).customerId).toBe(7)
    await importFile(app, Order, file, { columns: { 'Customer (ID)': null } })
    expect((await app.db(Order).get(5)).customerId).toBe(8)
  })
})

inBrowser("an admin list's export in a browser", (open) => {
  test('follows the search, and takes the ticked rows', async () => {
    const app = await appWith(options)
    await stock(app)
    const page = await open()
    const errors = consoleErrors(page)
    await page.goto(`${await app.listen({ port: 0 })}/admin/order`)
    await page.getByLabel('Email').fill('boss@example.com')
    await page.locator('[type=password]').fill('correct horse')
    await page.keyboard.press('Enter')
    await page.locator('#q').fill('Lantern')
    await page.waitForURL('**q=Lantern')

    async function downloaded(menu) {
      await menu.locator('summary').click()
      expect(await accessibilityViolations(page)).toEqual([])
      const [download] = await Promise.all([page.waitForEvent('download'), menu.getByText('JSON').click()])
      expect(download.suggestedFilename()).toBe('Orders.json')
      return idsOf(new Response(await download.createReadStream()))
    }
    const menus = page.locator('.dropdown', { hasText: 'Export' })
    expect(await downloaded(menus.first())).toHaveLength(15)
    for (const key of [56, 60]) await page.locator(`[name=key][value="${key}"]`).check()
    expect(await downloaded(menus.last())).toEqual([60, 56])
    expect(errors).toEqual([])
  })
})
