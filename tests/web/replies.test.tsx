import { route, Stylesheet, Title } from 'purlin'
import { expect, test } from 'vitest'
import { sharedApp } from '../support/databases.ts'
import { appWith, bodyOf, jsonOf, recordingLogger, statusOf, textOf } from './support.ts'

const logger = recordingLogger()
const to = (ctx) => ctx.searchParams.get('to')
const part = (
  <p>
    <Title>Dropped</Title>
    <Stylesheet href="/a.css" />a
  </p>
)
const app = sharedApp({
  logger,
  layout: ({ children }) => <main>{children}</main>,
  routes: [
    route('/json', (ctx) => ctx.json({ big: 2n ** 64n, at: new Date(0) }, { status: 201, headers: { 'X-A': 'b' } })),
    route('/string', () => '<b>'),
    route('/bare', (ctx) => ctx.html(<p>a</p>, { layout: false, status: 410 })),
    route('/fragment', (ctx) => ctx.html(part, { fragment: true })),
    route('/rendered', async (ctx) => ctx.json(await ctx.render(<p>{'<'}</p>))),
    route('/response', (ctx) => {
      ctx.cookies.set('c', '3')
      const headers = ['a=1', 'b=2'].map((cookie) => ['set-cookie', cookie])
      return new Response('standard', { status: 202, headers })
    }),
    route('/object', () => ({ a: 1 })),
    route('/nothing', async () => {}),
    route('/header', (ctx) => ctx.text('a').header('x-name', to(ctx))),
    route('/go/here', (ctx) => ctx.redirect(to(ctx), { fallback: '/home' })),
    route('/go/strict', (ctx) => ctx.redirect(to(ctx))),
    route('/go/out', (ctx) => ctx.redirect(to(ctx), { external: true, fallback: '/home', status: 302 })),
  ],
})
const location = async (path, address) =>
  (await app.fetch(`${path}?${new URLSearchParams({ to: address })}`)).headers.get('location')

test('JSON has its type, status and headers, and keeps every digit of a bigint', async () => {
  const response = await app.fetch('/json')
  expect([response.status, response.headers.get('x-a')]).toEqual([201, 'b'])
  expect(response.headers.get('content-type')).toBe('application/json; charset=utf-8')
  expect(await response.json()).toEqual({ big: '18446744073709551616', at: '1970-01-01T00:00:00.000Z' })
})

test('a returned string is text in a page, never markup', async () => {
  expect(await bodyOf(app.fetch('/string'))).toBe('<main>&lt;b&gt;</main>')
})

test('a view can go without its layouts, or without a document', async () => {
  const bare = await app.fetch('/bare')
  expect([bare.status, await bodyOf(bare)]).toEqual([410, '<p>a</p>'])
  expect(await textOf(app.fetch('/fragment'))).toBe('<link rel="stylesheet" href="/a.css"><p>a</p>')
  expect(await jsonOf(app.fetch('/rendered'))).toBe('<p>&lt;</p>')
})

test("a standard Response is sent with its cookies and the context's", async () => {
  const response = await app.fetch('/response')
  expect([response.status, await response.text()]).toEqual([202, 'standard'])
  expect(response.headers.getSetCookie().map((cookie) => cookie.split(';')[0])).toEqual(['a=1', 'b=2', 'c=3'])
})

test.each([
  ['/object', 'GET /object returned a plain object'],
  ['/nothing', 'GET /nothing returned undefined'],
  ['/go/strict?to=https://other.test', 'is not on this site'],
  ['/header?to=a%0D%0Aset-cookie:x=1', 'Invalid character in header'],
])('%s is a logged 500', async (path, message) => {
  const response = await app.fetch(path)
  expect([response.status, response.headers.getSetCookie()]).toEqual([500, []])
  expect(logger.lines.at(-1).err.message).toContain(message)
})

test.each([
  ['/a?b=1#c', '/a?b=1#c'],
  ['next', '/go/next'],
  ['/東京', '/%E6%9D%B1%E4%BA%AC'],
  ['http://localhost/a', '/a'],
  ['/a\r\nx: y', '/ax:%20y'],
  ['/.//other.test', '/other.test'],
  ['//other.test', '/home'],
  ['/\\other.test', '/home'],
  ['/\t/other.test', '/home'],
  ['https:other.test', '/home'],
  ['http://localhost@other.test', '/home'],
  ['javascript:alert(1)', '/home'],
  ['', '/home'],
])('a redirect to %j stays on the site', async (address, expected) => {
  expect(await location('/go/here', address)).toBe(expected)
})

test('a redirect is a 303, and leaves the site only when told to', async () => {
  expect(await statusOf(app.fetch('/go/here?to=/'))).toBe(303)
  expect(await statusOf(app.fetch('/go/out?to=/'))).toBe(302)
  expect(await location('/go/out', 'https://other.test/a')).toBe('https://other.test/a')
  expect(await location('/go/out', 'javascript:alert(1)')).toBe('/home')
})

test.each([
  [{}, '10.0.0.1'],
  [{ trustProxy: ['192.168.0.0/16'] }, '10.0.0.1'],
  [{ trustProxy: ['10.0.0.0/8'] }, '203.0.113.9'],
  [{ env: { TRUST_PROXY: 'Loopback, 10.0.0.1' } }, '203.0.113.9'],
])('with %j, the client is %s', async (options, ip) => {
  const facts = (ctx) => ctx.json([ctx.ip, ctx.href, ctx.path, ctx.origin, ctx.headers['x-a']])
  const behind = await appWith({ ...options, routes: [route('/who', facts)] })
  const headers = { 'x-forwarded-for': '198.51.100.1, 203.0.113.9', 'X-A': 'b' }
  const seen = await jsonOf(behind.fetch('/who?a=1', { ip: '10.0.0.1', headers }))
  expect(seen).toEqual([ip, '/who?a=1', '/who', 'http://localhost', 'b'])
})
