import { Readable } from 'node:stream'
import { raw, route } from 'purlin'
import { beforeAll, expect, test, vi } from 'vitest'
import { inBrowser } from '../support/browser.ts'
import { sharedApp } from '../support/databases.ts'
import { exchange, gate, jsonOf, openSocket, recordingLogger, statusOf, textOf } from './support.ts'

const logger = recordingLogger()
const size = async (ctx) => ctx.text(`${(await ctx.body.bytes()).length}`)
const upload = { begun: gate(), ended: gate() }
let download
const app = sharedApp({
  logger,
  bodyLimit: 100,
  routes: [
    route('/', () =>
      raw('<form method="post" action="/size"><input type="hidden" name="a"><button>Send</button></form>'),
    ),
    route('/size', { post: size }),
    route('/size', { bodyLimit: 1000, put: size }),
    route('/form', { bodyLimit: 100_000, post: async (ctx) => ctx.json([...(await ctx.body.form())]) }),
    route('/json', { post: async (ctx) => ctx.json(Object.assign({}, await ctx.body.json()).admin ?? 'no') }),
    route('/upload', {
      async post(ctx) {
        upload.begun.open()
        await ctx.body.text().then(upload.ended.open, upload.ended.open)
        return ctx.text('done')
      },
    }),
    route('/endless', (ctx) => {
      download = new Readable({ read: () => setTimeout(() => download.push('tick'), 5) })
      return ctx.file(download)
    }),
    route('/half', (ctx) => {
      download = new Readable({ read() {} })
      download.push('first half')
      return ctx.file(download)
    }),
  ],
})
let url
beforeAll(async () => {
  url = await app.listen({ port: 0 })
})
const post = (path, body, type) =>
  fetch(url + path, { method: 'POST', body, headers: type && { 'content-type': type } })
const FORM = 'application/x-www-form-urlencoded'
const chunk = (text) => `${text.length.toString(16)}\r\n${text}\r\n`

test('the limit is exact, and a route can have its own', async () => {
  expect(await textOf(post('/size', 'x'.repeat(100)))).toBe('100')
  const refused = await post('/size', 'x'.repeat(101))
  expect(refused.status).toBe(413)
  expect(await refused.text()).toContain('limit of 100 bytes')
  expect(await textOf(post('/size?_method=PUT', 'x'.repeat(1000)))).toBe('1000')
})

test('a declared size over the limit is refused before any of the body is sent', async () => {
  const { socket, answer } = await openSocket(url)
  socket.write('POST /size HTTP/1.1\r\nhost: localhost\r\ncontent-length: 5000000000\r\n\r\n')
  expect(await answer).toMatch(/^HTTP\/1.1 413/)
})

test('a body of no declared size is refused at the limit, without waiting for its end', async () => {
  const { socket, answer } = await openSocket(url)
  socket.write(`POST /size HTTP/1.1\r\nhost: localhost\r\ntransfer-encoding: chunked\r\n\r\n${chunk('x'.repeat(101))}`)
  expect(await answer).toMatch(/^HTTP\/1.1 413/)
})

test('a client that is still sending megabytes gets to read the 413', async () => {
  const body = Buffer.alloc(20_000_000)
  for (let round = 0; round < 5; round++) expect(await statusOf(post('/size', body))).toBe(413)
})

inBrowser('a browser', (open) => {
  test('that is still sending megabytes shows the 413 page', async () => {
    const page = await open()
    await page.goto(url)
    await page.evaluate("void (document.forms[0].a.value = 'x'.repeat(20_000_000))")
    await page.click('button')
    expect(await page.textContent('h1')).toBe('Request too large')
  })
})

test("looking for _method does not lend a form another method's limit", async () => {
  const head = ['POST /size HTTP/1.1', `content-type: ${FORM}`, 'transfer-encoding: chunked']
  const send = (form) => exchange(url, head, chunk(form.padEnd(500, 'x')) + chunk(''))
  expect(await send('a=')).toMatch(/^HTTP\/1.1 413/)
  expect(await send('_method=put&a=')).toMatch(/^HTTP\/1.1 200/)
})

test('a form keeps repeated names and any script, up to 10,000 fields', async () => {
  expect(await jsonOf(post('/form', 'a=1&a=%F0%9F%9A%A2+b', `${FORM}; charset=UTF-8`))).toEqual([
    ['a', '1'],
    ['a', '🚢 b'],
  ])
  expect(await statusOf(post('/form', 'a&'.repeat(10_001), FORM))).toBe(413)
})

test.each([
  ['{"admin":1}', 'application/json', 200, 1],
  ['\uFEFF{"admin":1}', 'application/merge-patch+json', 200, 1],
  ['{"__proto__":{"admin":1}}', 'application/json', 200, 'no'],
  ['{"\\u005f_proto__":{"admin":1}}', 'application/json', 200, 'no'],
  ['{', 'application/json', 400, expect.objectContaining({ code: 'invalid_json' })],
  ['', 'application/json', 400, expect.objectContaining({ code: 'invalid_json' })],
])('the JSON %j', async (body, type, ...expected) => {
  const response = await post('/json', body, type)
  expect([response.status, await response.json()]).toEqual(expected)
})

test('a body of the wrong type is a 415', async () => {
  expect(await statusOf(post('/json', '{}', 'text/plain'))).toBe(415)
  expect(await statusOf(post('/form', '{}', 'application/json'))).toBe(415)
  expect(await statusOf(post('/form', 'a=1', 'nonsense'))).toBe(415)
})

test('a body that is cut off fails its reader, and the server goes on', async () => {
  const { socket } = await openSocket(url)
  socket.write('POST /upload HTTP/1.1\r\nhost: localhost\r\ncontent-length: 50\r\n\r\nhalf')
  await upload.begun
  socket.destroy()
  expect(await upload.ended).toMatchObject({ code: 'body_cut_short' })
  expect(await textOf(post('/size', 'abc'))).toBe('3')
})

test('a stream is released when its client leaves, or only asked for the head', async () => {
  await (await fetch(`${url}/endless`)).body.cancel()
  await vi.waitFor(() => expect(download.destroyed).toBe(true), 10_000)
  await fetch(`${url}/endless`, { method: 'HEAD' })
  expect(download.destroyed).toBe(true)
  expect(logger.lines).toEqual([])
})

test('a stream that fails half way breaks the download, and is logged', async () => {
  const response = await fetch(`${url}/half`)
  download.destroy(new Error('disk gone'))
  await expect(response.text()).rejects.toThrow()
  expect(logger.lines).toMatchObject([{ level: 'error', err: { message: 'disk gone' }, path: '/half' }])
})
