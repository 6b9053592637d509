import { describe, expect, test } from 'vitest'
import { accessibilityViolations, consoleErrors, inBrowser } from '../support/browser.ts'
import { appWith, recordingLogger } from '../web/support.ts'
import { Customer, Order, options, Sync, stock } from './shop.tsx'

const DESKTOP = { viewport: { width: 1360, height: 860 } }
const PHONE = { viewport: { width: 390, height: 800 }, colorScheme: 'dark' }

const SCREENS = [
  '',
  '/order?f.status=open&f.status=packed',
  '/order?q=nothing+like+it',
  '/order/new',
  '/order/1',
  '/order/1/history',
  '/order/1/sharing',
  '/order/-/trash',
  '/order/-/action?action=postpone&key=1',
  '/product/1',
  '/product/-/action?action=delete&key=1&key=2',
  '/user',
  '/user/2',
  '/user/2/access',
  '/userGroup/1',
  '/-/roles',
  '/-/roles/-/new',
  '/-/sets',
  '/-/grants',
  '/-/settings',
  '/-/jobs',
  '/-/search?q=lamp',
]

inBrowser('the admin in a browser', (open) => {
  async function signedIn(browserOptions) {
    const app = await appWith({ ...options, logger: recordingLogger() })
    const { clerk } = await stock(app)
    await app.dbAs(clerk)(Order).update(1, { title: 'Brass desk lamp', customerId: 8, status: 'packed' })
    await app.db(Order).delete(2)
    await app.db.grants(Order, 1).give({ group: 1 }, ['read', 'update'])
    await Sync.enqueue(app, { shop: 'north' })
    await app.jobs.runDue()
    const origin = await app.listen({ port: 0 })
    const page = await open(browserOptions)
    const errors = consoleErrors(page)
    await page.goto(`${origin}/admin`)
    await page.getByLabel('Email').fill('boss@example.com')
    await page.locator('[type=password]').fill('correct horse')
    await page.keyboard.press('Enter')
    await page.waitForURL('**/admin')
    return { app, page, errors, visit: (path) => page.goto(`${origin}/admin${path}`) }
  }

  test.each([
    ['a desktop', DESKTOP],
    ['a dark phone', PHONE],
  ])('every screen fits %s, passes axe and logs no error', { timeout: 180_000 }, async (_name, browserOptions) => {
    const { page, errors, visit } = await signedIn(browserOptions)
    for (const path of SCREENS) {
      expect((await visit(path)).status(), path).toBe(200)
      expect.soft(await accessibilityViolations(page), path).toEqual([])
      expect.soft(await page.evaluate('document.documentElement.scrollWidth <= innerWidth'), path).toBe(true)
    }
    expect(errors).toEqual([])
  })

  describe.each([true, false])('with JavaScript %s', (javaScriptEnabled) => {
    test('searches, filters, acts on ticked rows, and edits with a picker', async () => {
      const { app, page, errors, visit } = await signedIn({ ...DESKTOP, javaScriptEnabled, reducedMotion: 'reduce' })
      const button = (name) => page.getByRole('button', { name, exact: true })
      const rows = page.locator('.data-table tbody tr')
      await visit('/order')
      await page.getByRole('main').getByRole('searchbox').first().fill('Lantern')
      await page.keyboard.press('Enter')
      await expect.poll(() => rows.count()).toBe(15)

      await page.getByRole('button', { name: 'Filters' }).click()
      if (javaScriptEnabled) expect(await accessibilityViolations(page)).toEqual([])
      await page.locator('.drawer').getByLabel('Open').check()
      await page.locator('.drawer [type=submit]').last().click()
      await expect.poll(() => rows.count()).toBe(5)
      expect(page.url()).toMatch(/q=Lantern.*f\.status=open|f\.status=open.*q=Lantern/)

      await rows.nth(0).getByRole('checkbox').check()
      await rows.nth(1).getByRole('checkbox').check()
      await button('Mark as shipped').click()
      await page.waitForURL('**/action?*')
      await button('Mark as shipped').click()
      await page.getByText('2 shipped.').waitFor()
      expect(await rows.count()).toBe(3)

      await visit('/order/1')
      await page.getByLabel('Search: Customer').fill('Tanaka 115')
      await page.keyboard.press('Enter')
      await page.getByText('Mei Tanaka 115').click()
      await button('Save').click()
      await page.locator('.toast').waitFor()
      const { id } = await app.db(Customer).get({ email: 'c115@example.com' })
      expect(await app.db(Order).get(1)).toMatchObject({ customerId: id, title: 'Brass desk lamp' })
      expect(errors).toEqual([])
    })
  })

  test('the palette finds pages and rows from the keyboard', async () => {
    const { page, errors } = await signedIn(DESKTOP)
    await page.keyboard.press('Control+k')
    await page.keyboard.type('Brass')
    await page.locator('.palette [data-found]').getByText('Brass desk lamp').waitFor()
    expect(await accessibilityViolations(page)).toEqual([])
    await page.keyboard.press('Enter')
    await page.waitForURL('**/admin/order/1')
    await page.keyboard.press('Control+k')
    await page.keyboard.type('jobs')
    await page.keyboard.press('Enter')
    await page.waitForURL('**/admin/-/jobs')
    expect(errors).toEqual([])
  })
})
