import { report, table } from 'purlin/reports'
import { Shell } from 'purlin/ui'
import { expect, test } from 'vitest'
import { accessibilityViolations, consoleErrors, inBrowser } from '../support/browser.ts'
import { appWith } from '../web/support.ts'
import { Sale, Sales, shopWith, stock } from './shop.tsx'

const Live = report('live', { refresh: 1, parts: (_filters, ctx) => [table(ctx.db(Sale), { columns: ['note'] })] })

inBrowser('a report in a browser', (open) => {
  async function opened(options) {
    const app = await appWith(
      shopWith([Sales, Live], { layout: ({ children }) => <Shell title="Shop">{children}</Shell> }),
    )
    await stock(app)
    const origin = await app.listen({ port: 0 })
    const page = await open(options)
    const errors = consoleErrors(page)
    await page.goto(`${origin}/reports/sales`)
    await page.getByLabel('Email').fill('boss@example.com')
    await page.locator('[type=password]').fill('correct horse')
    await page.keyboard.press('Enter')
    await page.waitForURL('**/reports/sales')
    return { app, origin, page, errors }
  }

  test.each([
    ['with JavaScript', {}],
    ['without JavaScript', { javaScriptEnabled: false }],
  ])('is filtered, sorted, saved and exported %s', async (_name, options) => {
    const { page, errors } = await opened(options)
    await page.getByLabel('Buyer', { exact: true }).selectOption('Lena')
    await page.getByRole('button', { name: 'Apply' }).click()
    await page.waitForURL('**/sales?buyerId=3')
    await page.getByRole('link', { name: 'Amount' }).first().click()
    await page.waitForURL('**_sort=amount')
    await page.getByText('Export', { exact: true }).click()
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('link', { name: 'CSV', exact: true }).click(),
    ])
    expect((await (await download.createReadStream()).toArray()).join('')).toMatch(
      /Note\r\n.*20.00.*\r\n.*100.00.*\r\n$/,
    )
    await page.keyboard.press('Escape')
    await page.getByRole('button', { name: 'Save as a tab' }).click()
    await page.getByLabel('Name').fill('Lena alone')
    await page.getByRole('button', { name: 'Save', exact: true }).click()
    await page.getByRole('link', { name: 'Default' }).click()
    await page.getByText('€1,129.30').first().waitFor()
    await page.getByRole('link', { name: 'Lena alone' }).click()
    await page.getByRole('button', { name: 'Remove this tab' }).first().waitFor()
    expect(errors).toEqual([])
  })

  test('fits a dark phone, passes axe, and refreshes by itself', async () => {
    const { app, origin, page, errors } = await opened({ viewport: { width: 390, height: 800 }, colorScheme: 'dark' })
    for (const path of ['', '/sales', '/sales/print', '/live']) {
      await page.goto(`${origin}/reports${path}`)
      expect(await accessibilityViolations(page)).toEqual([])
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(390)
    }
    await app.db(Sale).update(1, { note: 'Just now' })
    await page.getByText('Just now').waitFor()
    expect(errors).toEqual([])
  })
})
