import { createApp, route } from 'purlin'
import { auth, User } from 'purlin/auth'
import { LanguageSwitch, Shell } from 'purlin/ui'
import { describe, expect, test } from 'vitest'
import { accessibilityViolations, inBrowser } from '../support/browser.ts'
import { sharedApp } from '../support/databases.ts'
import { appWith, textOf } from '../web/support.ts'

const languages = ['en', 'de', 'fr', 'ar', 'pt-BR']
const routes = [
  route('/', (ctx) => (
    <Shell
      title="Shop"
      menu={[
        { href: '/', label: 'Home' },
        { href: ctx.url('/where'), label: 'Where' },
      ]}
      aside={<LanguageSwitch />}
    >
      <h1>Shop</h1>
    </Shell>
  )),
  route('/locale', (ctx) => ctx.text(`${ctx.locale} ${ctx.timeZone}`)),
  route('/mine', { require: 'user', get: (ctx) => ctx.text(`${ctx.locale} ${ctx.timeZone}`) }),
  route('/where', (ctx) => ctx.json([ctx.locale, ctx.path, ctx.href, ctx.url('/locale', {}, { a: 1 })])),
  route('/go', (ctx) => ctx.redirect(ctx.searchParams.get('to'), { external: true })),
  route('/own', (ctx) => <html lang={ctx.searchParams.get('as') ?? ctx.locale}>Own</html>),
]
const german = { headers: { 'accept-language': 'de' } }
const switchTo = (language, next) => ({ method: 'POST', body: new URLSearchParams({ language, next }) })

describe('without languages in URLs', () => {
  let lookUps = 0
  const counter = { name: 'counter', authenticator: { visitor: () => void lookUps++ } }
  const app = sharedApp({ languages, routes, modules: [counter, auth()] })

  test('the switch needs no script, leads back to the page, and wins over the browser', async () => {
    expect(await textOf(app.fetch('/?q=1'))).toMatch(/name="next" value="\/\?q=1".*value="fr" lang="fr">Français</s)
    const response = await app.fetch('/_purlin/language', switchTo('fr', '/?q=1'))
    expect(response.headers.get('location')).toBe('/?q=1')
    const [cookie] = response.headers.getSetCookie()[0].split(';')
    expect(await textOf(app.fetch('/locale', { headers: { ...german.headers, cookie } }))).toBe('fr UTC')
  })

  test('the switch takes no other language, and leads to no other site', async () => {
    expect((await app.fetch('/_purlin/language', switchTo('es', '/'))).status).toBe(404)
    expect((await app.fetch('/_purlin/language', switchTo('de', '//other.test/'))).headers.get('location')).toBe('/')
  })

  test('a cookie that names no offered language is passed over', async () => {
    const headers = { ...german.headers, cookie: 'purlin_language=es; purlin_profile=%00|Nowhere' }
    expect(await textOf(app.fetch('/locale', { headers }))).toBe('de UTC')
  })

  test("the user's profile counts on every page, even one that does not look the user up", async () => {
    const ann = await app.createUser({ email: 'ann@example.com' })
    await app.db(User).update(ann.id, { language: 'fr', timeZone: 'Asia/Tokyo' })
    const client = app.client(ann)
    expect(await textOf(client.get('/locale'))).toBe('fr Asia/Tokyo')
    const before = lookUps
    await client.get('/locale')
    expect(lookUps).toBe(before)

    await app.db(User).update(ann.id, { language: 'ar' })
    expect(await textOf(client.get('/mine'))).toBe('ar Asia/Tokyo')
    expect(await textOf(client.get('/locale'))).toBe('ar Asia/Tokyo')
    await client.post('/logout')
    expect(await textOf(client.get('/locale'))).toBe('en UTC')
  })

  test("a user's switch follows them to another browser", async () => {
    const bob = await app.createUser({ email: 'bob@example.com' })
    await app.client(bob).post('/_purlin/language', { form: { language: 'pt-BR' } })
    expect(await textOf(app.client(bob).get('/locale'))).toBe('pt-BR UTC')
  })

  test('right-to-left pages say so', async () => {
    const arabic = { headers: { 'accept-language': 'ar-EG' } }
    for (const path of ['/', '/missing', '/own']) {
      expect(await textOf(app.fetch(path, arabic))).toContain('<html lang="ar" dir="rtl">')
    }
    expect(await textOf(app.fetch('/own?as=en', arabic))).toContain('<html lang="en">')
    expect(await textOf(app.fetch('/', german))).toContain('<html lang="de">')
  })

  test('an address names no language', async () => {
    expect((await app.fetch('/de/locale')).status).toBe(404)
    expect(await textOf(app.fetch('/locale?lang=de'))).toBe('en UTC')
  })
})

describe('with a prefix', () => {
  const app = sharedApp({
    languages,
    routes,
    languageInUrl: 'prefix',
    publicUrl: 'http://shop.test',
    modules: [auth()],
  })
  const locationOf = async (path, init) => (await app.fetch(path, init)).headers.get('location')

  test('it wins over the cookie, routes do not see it, and links keep it', async () => {
    const response = await app.fetch('/pt-br/where?x=1', { headers: { cookie: 'purlin_language=de' } })
    expect(await response.json()).toEqual(['pt-BR', '/where', '/pt-br/where?x=1', '/pt-BR/locale?a=1'])
    expect(response.headers.get('vary')).toBeNull()
    expect(await (await app.fetch('/where', german)).json()).toEqual(['de', '/where', '/where', '/locale?a=1'])
    expect((await app.fetch('/es/where')).status).toBe(404)
  })

  test.each([
    ['/locale', '/de/locale'],
    ['locale', '/de/locale'],
    ['/?a=1#b', '/de?a=1#b'],
    ['/fr/locale', '/fr/locale'],
    ['/design', '/de/design'],
    ['https://other.test/', 'https://other.test/'],
  ])('a redirect to %s leads to %s', async (to, location) => {
    expect(await locationOf(`/de/go?${new URLSearchParams({ to })}`)).toBe(location)
  })

  test('signing in and switching keep the page', async () => {
    expect(await locationOf('/de/mine')).toBe('/de/login?next=%2Fde%2Fmine')
    expect(await locationOf('/_purlin/language', switchTo('fr', '/de/where?x=1'))).toBe('/fr/where?x=1')
  })

  test('the menu keeps it, and search engines learn of the others', async () => {
    const html = await textOf(app.fetch('/de'))
    expect(html).toContain('<a href="/de" aria-current="page">Home</a><a href="/de/where">Where</a>')
    expect(html).toContain('<link rel="alternate" hreflang="fr" href="http://shop.test/fr">')
  })

  test('a route that a prefix would hide stops the start', async () => {
    const hiding = createApp({
      pages: false,
      languages: ['en', 'it'],
      languageInUrl: 'prefix',
      routes: [route('/it/help', () => '')],
    })
    await expect(hiding.routes()).rejects.toThrow('The route /it/help starts with the prefix of a language.')
  })
})

test('a parameter is kept by links and redirects, and replaced by the switch', async () => {
  const app = await appWith({ languages, routes, languageInUrl: 'parameter' })
  expect(await (await app.fetch('/where?lang=fr', german)).json()).toEqual([
    'fr',
    '/where',
    '/where?lang=fr',
    '/locale?a=1&lang=fr',
  ])
  expect((await app.fetch('/go?lang=fr&to=/locale')).headers.get('location')).toBe('/locale?lang=fr')
  const switched = await app.fetch('/_purlin/language', switchTo('de', '/where?lang=fr&x=a%20b'))
  expect(switched.headers.get('location')).toBe('/where?x=a%20b&lang=de')
})

inBrowser('the switch', (open) => {
  test('works without JavaScript, and axe finds no fault in the right-to-left page', async () => {
    const url = await (await appWith({ languages, routes, languageInUrl: 'prefix' })).listen({ port: 0 })
    const page = await open({ javaScriptEnabled: false, locale: 'de-DE' })
    await page.goto(url)
    await page.getByRole('form', { name: 'Sprache' }).getByRole('button', { name: 'العربية' }).click()
    await page.waitForURL('**/ar')
    expect(await page.locator('html').getAttribute('dir')).toBe('rtl')

    const scripted = await open()
    await scripted.goto(page.url())
    expect(await accessibilityViolations(scripted)).toEqual([])
  })
})
