import { route } from 'purlin'
import { admin } from 'purlin/admin'
import { auth } from 'purlin/auth'
import { devtools } from 'purlin/devtools'
import { describe, expect, test } from 'vitest'
import { accessibilityViolations, consoleErrors, inBrowser } from '../support/browser.ts'
import { appWith, recordingLogger, scratchFolders, statusOf, textOf } from '../web/support.ts'
import { shop, stocked } from './shop.tsx'

const PAGES = '/_purlin/devtools'
const root = scratchFolders()()
const shopWith = async (options) =>
  stocked(await appWith({ ...shop, root, logger: recordingLogger(), modules: [devtools()], ...options }))
const hasToolbar = async (response) => (await textOf(response)).includes('Development toolbar')

test('data and parts of pages are left as they are but listed, and an error page has the toolbar', async () => {
  const app = await shopWith({ mode: 'development' })
  const data = await app.fetch('/data')
  expect([await data.json(), data.headers.has('server-timing')]).toEqual([{ open: true }, true])
  expect(await textOf(app.fetch('/part'))).toBe('<p>Part</p>')
  expect(await textOf(app.fetch('/crash'))).toContain('doomed<b> (failed)')
  expect((await textOf(app.fetch(PAGES))).match(/GET \/\w+/g)).toEqual(['GET /crash', 'GET /part', 'GET /data'])
})

test('a reply that the app sends again does not keep the toolbar', async () => {
  let kept
  const app = await shopWith({ mode: 'development', routes: [route('/', (ctx) => (kept ??= ctx.html('Same')))] })
  expect(await hasToolbar(app.fetch('/'))).toBe(true)
  expect((await kept).body).toMatch(/<body>Same<\/body>/)
})

test('a text that falls back to the default language is missing too', async () => {
  const translations = { de: { Shop: 'Laden' }, fr: { 'Order now': 'Commander' } }
  const app = await shopWith({ mode: 'development', locale: 'de', translations })
  const page = await textOf(app.fetch('/shop', { headers: { 'accept-language': 'fr' } }))
  expect(page).toContain('<h1>Laden</h1>')
  expect(page.match(/(?<=fr <\/span>)[^<]+/g)).toEqual(['Shop'])
})

describe('in production', () => {
  const production = { mode: 'production', modules: [auth(), devtools()] }
  const ask = (client, toolbar) => client.post(PAGES, { form: { toolbar } })

  test('only an administrator who asks gets it, and sees only their own requests', async () => {
    const app = await shopWith(production)
    const clientOf = async (email, admin) => app.client(await app.createUser({ email, admin }))
    const [ada, eve, bob] = [
      await clientOf('ada@example.com', true),
      await clientOf('eve@example.com', true),
      await clientOf('bob@example.com', false),
    ]
    expect(await hasToolbar(ada.get('/shop'))).toBe(false)
    expect([await statusOf(ask(bob, 'on')), await statusOf(app.fetch(PAGES))]).toEqual([403, 303])
    await ask(ada, 'on')

    const shown = await ada.get('/shop')
    expect([shown.headers.get('cache-control'), await hasToolbar(shown)]).toEqual(['no-store', true])
    const [link] = (await textOf(ada.get(PAGES))).match(/\/_purlin\/devtools\/[\w-]{36}/)
    expect([await statusOf(ada.get(link)), await statusOf(eve.get(link))]).toEqual([200, 404])
    expect(await textOf(eve.get(link))).toMatch(/Back to the site.*With several workers or servers, reload/s)
    const unsigned = await app.fetch('/shop', { headers: { cookie: 'purlin_toolbar=1' } })
    expect([unsigned.headers.has('server-timing'), await hasToolbar(unsigned)]).toEqual([false, false])

    await ask(ada, 'off')
    expect(await hasToolbar(ada.get('/shop'))).toBe(false)
    await ask(ada, 'on')
    await ada.post('/logout', {})
    expect(await hasToolbar(ada.get('/shop'))).toBe(false)
  })
})

inBrowser('the toolbar', (open) => {
  test('shows each panel without a script, accessibly, on a desktop and on a phone', async () => {
    const app = await shopWith({ mode: 'development' })
    const page = await open({ locale: 'de' })
    const errors = consoleErrors(page)
    await page.goto(`${await app.listen({ port: 0 })}/shop`)
    await page.getByRole('button', { name: 'Order now' }).click()
    await page.getByRole('link', { name: 'Redirected from POST /shop' }).waitFor()
    const panel = async (name) => {
      await page.getByRole('button', { name }).click()
      return page.getByRole('region', { name }).innerText()
    }

    expect(await panel('Time')).toContain('component Line ×3')
    expect(await accessibilityViolations(page)).toEqual([])
    expect(await panel('Policies')).toContain('Anyone may read on "item" where { listed: true }.')
    expect(await panel('Session')).toMatch(/basket \[ '<b>lamp<\/b>' \]\s+resetToken '\[secret\]'/)
    expect(await panel('Missing translations')).toMatch(/translations\s+de Order now$/)
    expect(await panel('Mail')).toContain('Thanks <for> ordering to ann@example.com')
    await page.setViewportSize({ width: 360, height: 700 })
    await page.emulateMedia({ colorScheme: 'dark' })
    expect(await panel('Queries')).toMatch(
      /Repeated 3 times with different values, first at \S*shop.tsx:\d+ in component Line/,
    )
    expect(await accessibilityViolations(page)).toEqual([])
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360)

    await page.keyboard.press('Escape')
    await page.getByRole('link', { name: 'Redirected from' }).click()
    await page.getByRole('heading', { name: 'POST /shop' }).waitFor()
    expect(await accessibilityViolations(page)).toEqual([])
    expect(errors).toEqual([])
  }, 180_000)

  test("leaves room for the admin's buttons, which keep to the bottom of the window", async () => {
    const app = await shopWith({ mode: 'development', modules: [auth(), admin(), devtools()] })
    await app.createUser({ email: 'ada@example.com', password: 'correct horse battery', admin: true })
    const page = await open({ viewport: { width: 1200, height: 500 } })
    await page.goto(`${await app.listen({ port: 0 })}/admin/user/new`)
    await page.getByLabel('Email').fill('ada@example.com')
    await page.getByLabel('Password').first().fill('correct horse battery')
    await page.keyboard.press('Enter')
    const save = await page.getByRole('button', { name: 'Save', exact: true }).boundingBox()
    const bar = await page.getByRole('link', { name: 'Requests' }).boundingBox()
    expect(save.y + save.height).toBeLessThan(bar.y)
  }, 180_000)
})
