import { brotliDecompressSync, gunzipSync } from 'node:zlib'
import { route } from 'purlin'
import { expect, test } from 'vitest'
import { sharedApp } from '../support/databases.ts'
import { appWith, textOf } from './support.ts'

const words = (count) => 'Größe 🚢 '.repeat(count)
const routes = [
  route('/page/:count', (ctx) => <p>{words(Number(ctx.params.count))}</p>),
  route('/json', (ctx) => ctx.json({ text: words(500) }, { headers: { etag: '"7"', vary: 'origin' } })),
  route('/text', (ctx) => ctx.text(words(500))),
  route('/marked/:control', (ctx) => {
    ctx.setHeader('cache-control', ctx.params.control)
    return <p>{words(500)}</p>
  }),
]
const app = sharedApp({ routes })
const get = (path, headers = {}, from = app) => from.fetch(path, { headers: { 'accept-encoding': 'br', ...headers } })

test.each([
  ['/page/500', 'br', brotliDecompressSync],
  ['/page/500', 'gzip', gunzipSync],
  ['/page/50000', 'br', brotliDecompressSync],
  ['/page/50000', 'gzip', gunzipSync],
  ['/json', 'br', brotliDecompressSync],
])('%s is sent as %s', async (path, encoding, unpack) => {
  const response = await get(path, { 'accept-encoding': encoding })
  const bytes = Buffer.from(await response.arrayBuffer())
  expect(response.headers.get('content-encoding')).toBe(encoding)
  expect(response.headers.get('content-length')).toBe(String(bytes.length))
  expect(String(unpack(bytes))).toBe(await textOf(app.fetch(path)))
})

test('Vary is added to, and an ETag stays fit for If-Match', async () => {
  const { headers } = await get('/json')
  expect([headers.get('vary'), headers.get('etag')]).toEqual(['origin, accept-encoding', '"7"'])
})

test.each([
  ['/page/5', {}, null],
  ['/text', {}, null],
  ['/marked/no-store', {}, null],
  ['/marked/no-transform', {}, null],
  ['/marked/private', {}, 'br'],
  ['/page/500', { 'accept-encoding': 'identity' }, null],
  ['/page/500', { 'sec-fetch-site': 'cross-site', cookie: 'a=1' }, null],
  ['/page/500', { 'sec-fetch-site': 'same-site', authorization: 'Basic YTpi' }, null],
  ['/page/500', { 'sec-fetch-site': 'cross-site' }, 'br'],
  ['/page/500', { 'sec-fetch-site': 'same-origin', cookie: 'a=1' }, 'br'],
])('%s with %o has the encoding %s', async (path, headers, encoding) => {
  expect((await get(path, headers)).headers.get('content-encoding')).toBe(encoding)
})

test('it can be turned off', async () => {
  const plain = await appWith({ routes, compressReplies: false })
  expect(await textOf(get('/page/500', {}, plain))).toContain(words(500))
})
