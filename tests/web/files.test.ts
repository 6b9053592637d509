import { createReadStream } from 'node:fs'
import { Readable } from 'node:stream'
import { route } from 'purlin'
import { beforeAll, expect, test } from 'vitest'
import { sharedApp } from '../support/databases.ts'
import { exchange, recordingLogger, scratchFolders, textOf } from './support.ts'

const root = scratchFolders()({
  'public/site.css': 'p{}',
  'public/100% é.txt': 'odd',
  'public/.env': 'hidden',
  'public/.well-known/security.txt': 'contact',
  'public/folder/a.txt': 'a',
  'files/digits.txt': '0123456789',
  'files/upload': '<script></script>',
  'private.txt': 'private',
})
const logger = recordingLogger()
const options = (ctx) => Object.fromEntries(ctx.searchParams)
const failing = () =>
  new Readable({
    read() {
      this.destroy(new Error('disk gone'))
    },
  })
const app = sharedApp({
  root,
  logger,
  files: { '/shared': 'files' },
  routes: [
    route('/file/*path', (ctx) => ctx.file(ctx.params.path, { folder: 'files', ...options(ctx) })),
    route('/joined/*path', (ctx) => ctx.file(`files/${ctx.params.path}`)),
    route('/bytes', (ctx) => ctx.file(Buffer.from('a,b'), { download: true, ...options(ctx) })),
    route('/broken', (ctx) => ctx.file(failing(), { name: 'a.pdf', download: true })),
    route('/lost', {
      filters: [{ after: (_ctx, { body }) => new Promise((resolve) => body.on('close', resolve)) }],
      get: (ctx) => ctx.file(createReadStream(`${root}/lost`)),
    }),
    route('/page', () => 'Grüße'),
    route('/:slug', (ctx) => ctx.text(`slug ${ctx.params.slug}`)),
  ],
})
let url
beforeAll(async () => {
  url = await app.listen({ port: 0 })
})
const get = (path, headers) => fetch(url + path, { headers })

for (const path of ['/file/digits.txt', '/shared/digits.txt']) {
  test.each([
    ['bytes=2-4', 206, 'bytes 2-4/10', '234'],
    ['bytes=7-', 206, 'bytes 7-9/10', '789'],
    ['bytes=-2', 206, 'bytes 8-9/10', '89'],
    ['bytes=8-99', 206, 'bytes 8-9/10', '89'],
    ['bytes=10-', 416, 'bytes */10', expect.any(String)],
  ])(`${path} answers the range %s`, async (range, ...expected) => {
    const response = await get(path, { range })
    expect([response.status, response.headers.get('content-range'), await response.text()]).toEqual(expected)
  })

  test(`${path} is not sent again while its ETag matches`, async () => {
    const etag = (await get(path)).headers.get('etag')
    expect(await exchange(url, [`GET ${path} HTTP/1.1`, `if-none-match: ${etag}`])).toMatch(
      /^HTTP\/1.1 304.*\r\n\r\n$/s,
    )
    expect(await textOf(get(path, { 'if-none-match': '"old"' }))).toBe('0123456789')
    expect(await textOf(get(path, { range: 'bytes=0-1', 'if-range': '"old"' }))).toBe('0123456789')
  })
}

test.each(['/page', '/file/digits.txt', '/site.css', '/bytes', '/no/where'])(
  'HEAD %s has the status and length of GET, and no body',
  async (path) => {
    const whole = await get(path)
    const answer = await exchange(url, [`HEAD ${path} HTTP/1.1`])
    expect(answer).toMatch(new RegExp(`^HTTP/1.1 ${whole.status} .*\r\n\r\n$`, 's'))
    expect(answer).toContain(`content-length: ${(await whole.arrayBuffer()).byteLength}\r\n`)
  },
)

test('a name in any script survives, and cannot add a header or a path', async () => {
  const disposition = async (name) =>
    (await get(`/bytes?name=${encodeURIComponent(name)}`)).headers.get('content-disposition')
  expect(await disposition('Überweisung 請求書.pdf')).toBe(
    `attachment; filename="_berweisung ___.pdf"; filename*=UTF-8''%C3%9Cberweisung%20%E8%AB%8B%E6%B1%82%E6%9B%B8.pdf`,
  )
  expect(await disposition('../a"\r\nb.csv')).toBe('attachment; filename=".._a\\"__b.csv"')
})

test.each([
  ['/file/digits.txt?name=a.html', 'text/plain; charset=utf-8'],
  ['/file/upload?name=a.pdf', 'application/pdf'],
  ['/file/upload?name=a.html', 'application/octet-stream'],
  ['/file/upload?name=a.svg', 'application/octet-stream'],
  ['/bytes?name=a.js', 'application/octet-stream'],
  ['/bytes?name=a.xlsx', 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet'],
  ['/bytes?name=a.html&type=text/html', 'text/html'],
])('%s is sent as %s', async (path, type) => expect((await get(path)).headers.get('content-type')).toBe(type))

test.each([
  '/file/missing.txt',
  '/file/../private.txt',
  '/file/..%2Fprivate.txt',
  '/file/digits.txt%00',
  '/joined/..%2Fprivate.txt',
  '/joined/a%00/b',
  '/shared/../private.txt',
  '/shared/%2e%2e%5cprivate.txt',
  '/folder/../.env',
  `/shared/${'a'.repeat(300)}`,
])('%s is a 404', async (path) => {
  expect(await exchange(url, [`GET ${path} HTTP/1.1`])).toMatch(/^HTTP\/1.1 404/)
})

test('public files come before a parameter, apart from hidden ones and folders', async () => {
  expect(await textOf(get('/site.css'))).toBe('p{}')
  expect(await textOf(get('/100%25%20%C3%A9.txt'))).toBe('odd')
  expect(await textOf(get('/.well-known/security.txt'))).toBe('contact')
  expect(await textOf(get('/.env'))).toBe('slug .env')
  expect(await textOf(get('/folder'))).toBe('slug folder')
})

test('a stream that fails before it is sent gives an error page', async () => {
  expect((await get('/lost')).status).toBe(500)
  expect(logger.lines.at(-1).err.code).toBe('ENOENT')
})

test('a stream that fails at once gives a logged error page, not a download', async () => {
  const response = await get('/broken')
  expect([response.status, response.headers.get('content-disposition')]).toEqual([500, null])
  expect(logger.lines.at(-1).err.message).toBe('disk gone')
})
