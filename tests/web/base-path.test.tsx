import { raw, route, Script, Stylesheet } from 'purlin'
import { api } from 'purlin/api'
import { describe, expect, test } from 'vitest'
import { Product, options as shop, stock } from '../admin/shop.tsx'
import { sharedApp } from '../support/databases.ts'
import { appWith, bodyOf, jsonOf, members, scratchFolders, statusOf, textOf } from './support.ts'

const publicUrl = 'https://example.test/shop'
const folder = scratchFolders()
const locationOf = async (response) => (await response).headers.get('location')

describe('under a path', () => {
  const moved = new Map()
  const app = sharedApp({
    publicUrl: `${publicUrl}/`,
    root: folder({ 'app/pages/plain.html': '<a href="/tickets">All</a><form method="post" action="/login"></form>' }),
    pages: 'app/pages',
    modules: [members],
    translations: { de: {} },
    languageInUrl: 'prefix',
    routes: [
      route('/', () => 'Home'),
      route('/shop', () => <a href="/shop">Shop</a>),
      route('/facts', (ctx) => ctx.json([ctx.origin, ctx.href, ctx.path, ctx.url('/me'), ctx.absoluteUrl('/me')])),
      route('/echo', (ctx) => raw(ctx.searchParams.get('html'))),
      route('/go', (ctx) => ctx.redirect(ctx.searchParams.get('to'), { fallback: '/refused' })),
      route('/kept', (ctx) => moved.get('reply') ?? moved.set('reply', ctx.redirect('/me')).get('reply')),
      route(
        '/standard',
        () => new Response(null, { status: 302, headers: { location: '/me', link: '</a>; rel=next' } }),
      ),
      route('/cookies', (ctx) => {
        ctx.cookies.set('whole', '1')
        ctx.cookies.set('part', '1', { path: '/tickets' })
        ctx.cookies.set('__Host-all', '1')
        return 'Set'
      }),
      route('/write', { require: 'user', post: () => 'Written' }),
    ],
  })
  const echo = (html) => bodyOf(app.fetch(`/shop/echo?${new URLSearchParams({ html })}`))

  test('code sees the paths that it would see at the top of a host, whether or not a proxy strips the path', async () => {
    const facts = ['https://example.test', '/de/facts?a=1', '/facts', '/de/me', 'https://example.test/shop/me']
    expect(await jsonOf(app.fetch('/shop/de/facts?a=1'))).toEqual(facts)
    expect(await jsonOf(app.fetch('/de/facts?a=1'))).toEqual(facts)
    for (const path of ['/shop', '/shop/', '/shop?a=1']) expect(await bodyOf(app.fetch(path))).toBe('Home')
    expect(await statusOf(app.fetch('/shopfacts'))).toBe(404)
  })

  test('a route may have the same name as the path', async () => {
    expect(await bodyOf(app.fetch('/shop/shop'))).toBe('<a href="/shop/shop">Shop</a>')
  })

  test('a template’s links get the path', async () => {
    expect(await bodyOf(app.fetch('/shop/plain'))).toMatch(/href="\/shop\/tickets".*action="\/shop\/login"/)
  })

  test.each([
    '<a href="@/">x</a><A HREF=@/a>y</A><img src=\'@/a.png\'>',
    '<form action="@/a?next=/b"><button formaction="@/c" hx-post="@/d" data-hx-get="@/e"></button></form>',
    '<img srcset="@/a.png 1x, @/b,/c.png 2x,@/d.png 3x, https://other.test/e.png 4x">',
    '<p style="background: url(@/a.png)"></p><style>p { background: url("@/b.png") }</style> url(/c)',
    '<meta http-equiv="refresh" content="2; url=@/a"><meta name="path" content="/a">',
    '<a href="//other.test/a" title="/b"></a><a href="/\\other.test"></a><a href="a/b"></a><a href="?a=/b"></a>',
    '<input value="/a"><textarea><a href="/a"></textarea><!-- <a href="/a"> --><script>\'<a href="/a">\'</script> href="/a"',
  ])('markup gets the path at each @ and nowhere else: %s', async (html) => {
    expect(await echo(html.replaceAll('@', ''))).toBe(html.replaceAll('@', '/shop'))
  })

  test.each([
    ['/me', '/shop/me'],
    ['/', '/shop/'],
    ['../../me', '/shop/me'],
    ['https://example.test/shop/me?a=1', '/shop/me?a=1'],
    ['https://example.test/blog', '/shop/refused'],
    ['https://example.test/shopping', '/shop/refused'],
  ])('a redirect to %s leads to %s', async (to, location) => {
    expect(await locationOf(app.fetch(`/shop/go?${new URLSearchParams({ to })}`))).toBe(location)
  })

  test('a standard Response gets it, and a reply that is sent twice gets it once', async () => {
    const { headers } = await app.fetch('/shop/standard')
    expect([headers.get('location'), headers.get('link')]).toEqual(['/shop/me', '</shop/a>; rel=next'])
    await app.fetch('/shop/kept')
    expect(await locationOf(app.fetch('/shop/kept'))).toBe('/shop/me')
  })

  test('cookies stay within it', async () => {
    const cookies = (await app.fetch('/shop/cookies')).headers.getSetCookie()
    expect(cookies.map((cookie) => cookie.match(/Path=([^;]*)/)[1])).toEqual(['/shop', '/shop/tickets', '/'])
  })

  test('a guest is sent to sign in, and back to a page of this app only', async () => {
    const from = (referer) => locationOf(app.client().post('/write', { headers: { referer } }))
    expect(await from(`${publicUrl}/form?a=1`)).toBe('/shop/login?next=%2Fform%3Fa%3D1')
    expect(await from('https://example.test/blog')).toBe('/shop/login')
  })

  test('the test client takes paths with and without it', async () => {
    const client = app.client()
    expect(await textOf(client.post('/login', { follow: true }))).toBe('User 1')
    expect([await statusOf(client.get('/me')), await statusOf(client.get('/shop/me'))]).toEqual([200, 200])
  })
})

test.each(['development', 'production'])(
  'static pages, stylesheets and scripts refer below the path in %s',
  async (mode) => {
    const root = folder({
      'public/a.css': 'p { background: url(/dot.svg) }',
      'public/a.js': "import '/b.js'",
      'public/b.js': 'console.log(1)',
      'public/about.html': '<a href="/">Home</a>',
      'public/dot.svg': '<svg/>',
    })
    const routes = [route('/', () => [<Stylesheet href="/a.css" />, <Script src="/a.js" />])]
    const app = await appWith({ publicUrl, root, mode, routes, secret: 'x'.repeat(40) })
    const linked = (await textOf(app.fetch('/shop'))).match(/\/shop\/a\.[\w.-]+/g)
    expect(linked).toHaveLength(2)
    expect(await textOf(app.fetch('/shop/about.html'))).toBe('<a href="/shop/">Home</a>')
    for (const address of [...linked, '/shop/a.css', '/shop/a.js']) {
      const [inner] = (await textOf(app.fetch(address))).match(/(?<=["'(])\/shop\/(?:dot|b)\.[\w.-]+/)
      expect(await statusOf(app.fetch(inner))).toBe(200)
    }
  },
)

test('the admin, the account pages, the API and mail lead nowhere outside the path', async () => {
  const app = await appWith({ ...shop, publicUrl, modules: [...shop.modules, api({ models: [Product] })] })
  const client = app.client((await stock(app)).boss)
  const found = new Map(['/shop/admin', '/shop/account', '/shop/api'].map((path) => [path, path]))
  for (const address of found.values()) {
    const response = await client.get(address, { follow: true })
    expect([address, response.status]).toEqual([address, 200])
    if (!response.headers.get('content-type').includes('html')) continue
    for (const [, name, link] of (await response.text()).matchAll(/ ([\w-]+)="(\/[^"]*)"/g)) {
      if (name === 'value') continue
      expect(`${name} ${link}`).toMatch(/ \/shop\/(?!shop)/)
      const kind = link.replace(/[?#].*/, '').replace(/\d+/g, '1')
      if (/^(?:href|src)$/.test(name) && !found.has(kind)) found.set(kind, link.replaceAll('&amp;', '&'))
    }
  }
  expect(found.size).toBeGreaterThan(30)

  const gif = 'R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7'
  const json = { sku: 'N', name: { en: 'New' }, price: '1', photo: { name: 'a.gif', content: gif } }
  const made = await client.post('/api/product', { json })
  expect(made.headers.get('location')).toBe('/shop/api/product/5')
  expect((await made.json()).photo.url).toMatch(/^\/shop\/_purlin\/files\//)
  expect((await jsonOf(client.get('/api/product?size=1'))).next).toMatch(/^\/shop\/api\/product\?/)
  expect((await jsonOf(client.get('/api/openapi.json'))).servers).toEqual([{ url: `${publicUrl}/api` }])

  await app.client().submit('/login/forgot', { email: 'boss@example.com' })
  const [link] = (await app.sentMail())[0].text.match(/https:[^\s\]]+token[^\s\]]+/)
  expect(link).toMatch(/^https:\/\/example\.test\/shop\/(?!shop)/)
  expect(await statusOf(app.client().get(link, { follow: true }))).toBe(200)
})

test.each([
  'https://example.test/a b',
  'https://example.test/a"b',
  'https://example.test//a',
  'https://example.test/#a',
])('PUBLIC_URL cannot be %s', async (PUBLIC_URL) => {
  const start = async () => (await appWith({ env: { PUBLIC_URL } })).ready()
  await expect(start()).rejects.toThrow('PUBLIC_URL must be a scheme and a host, and at most a path')
})
