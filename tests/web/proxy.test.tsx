import { spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { request } from 'node:http'
import { createServer, request as secureRequest } from 'node:https'
import { join } from 'node:path'
import { route } from 'purlin'
import { beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest'
import { inBrowser } from '../support/browser.ts'
import { ann, appWith, members, recordingLogger, scratchFolders } from './support.ts'

const folder = scratchFolders()()
let certificate
beforeAll(() => {
  const make = 'req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=shop.test -days 1'
  if (spawnSync('openssl', make.split(' '), { cwd: folder }).error) return
  certificate = { key: readFileSync(join(folder, 'key')), cert: readFileSync(join(folder, 'cert')) }
})
beforeEach(({ skip }) => skip(!certificate, 'The proxy needs openssl to make its certificate.'))

const PROXIES = {
  'says nothing': () => ({}),
  'adds X-Forwarded headers': ({ host }) => ({ 'x-forwarded-proto': 'https', 'x-forwarded-host': host }),
  'rewrites the host': ({ host }) => ({ host: 'backend', 'x-forwarded-proto': 'https', 'x-forwarded-host': host }),
  'rewrites the host and says nothing': () => ({ host: 'backend' }),
}

const form = (ctx) => (
  <form method="post" action={ctx.searchParams.get('action') ?? '/login'}>
    <button type="submit">Sign in</button>
  </form>
)

/** An app behind a proxy that ends TLS and forwards plain HTTP. */
async function behindProxy(kind, options) {
  const logger = recordingLogger()
  const app = await appWith({ logger, modules: [members], routes: [route('/', form)], ...options })
  const direct = await app.listen({ port: 0 })
  const proxy = createServer(certificate, (incoming, outgoing) => {
    const headers = { ...incoming.headers, ...PROXIES[kind](incoming.headers) }
    const passed = request(direct + incoming.url, { method: incoming.method, headers, agent: false }, (answer) =>
      answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers)),
    )
    incoming.pipe(passed.on('error', () => outgoing.destroy()))
  })
  await once(proxy.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => proxy.close().closeAllConnections())
  return { logger, direct, url: `https://127.0.0.1:${proxy.address().port}` }
}

/** As a browser at https://shop.test:8443 that is too old to send Sec-Fetch-Site. */
async function send(method, url, headers) {
  const options = { method, headers: { host: 'shop.test:8443', ...headers }, ca: certificate.cert, agent: false }
  const [response] = await once(secureRequest(url, options).end(), 'response')
  const text = (await response.toArray()).join('')
  return { status: response.statusCode, cookie: response.headers['set-cookie']?.[0], text }
}

const origin = 'https://shop.test:8443'

test.each([
  ['says nothing', {}],
  ['adds X-Forwarded headers', {}],
  ['adds X-Forwarded headers', { trustProxy: ['loopback'] }],
  ['rewrites the host', { trustProxy: ['loopback'] }],
  ['rewrites the host and says nothing', { env: { PUBLIC_URL: origin } }],
])('behind a proxy that %s, with %j, a sign-in is Secure and lasts', async (kind, options) => {
  const { url } = await behindProxy(kind, options)
  const { status, cookie } = await send('POST', `${url}/login`, { origin })
  expect([status, cookie]).toEqual([303, expect.stringContaining('; Secure')])
  expect((await send('GET', `${url}/me`, { cookie: cookie.split(';')[0] })).text).toBe(ann.name)
})

test('when nothing tells the app its origin, the refusal names the setting', async () => {
  const { url } = await behindProxy('rewrites the host', {})
  const refusal = await send('POST', `${url}/login`, { origin })
  expect(refusal).toMatchObject({ status: 403, text: expect.stringContaining('PUBLIC_URL') })
})

test.each(['https://shop.test', 'http://shop.test:8443'])('a form from %s is refused and logged', async (from) => {
  const { url, logger } = await behindProxy('says nothing', { publicUrl: origin })
  expect(await send('POST', `${url}/login`, { origin: from })).toMatchObject({ status: 403, cookie: undefined })
  expect(logger.lines).toMatchObject([{ level: 'warn', from, expected: origin }])
})

inBrowser('in a browser', (open) => {
  test.each(Object.keys(PROXIES))('a sign-in through an untrusted proxy that %s is Secure and lasts', async (kind) => {
    const { url } = await behindProxy(kind, {})
    const page = await open({ ignoreHTTPSErrors: true })
    await page.goto(url)
    await page.click('button')
    await page.waitForURL('**/me')
    await page.reload()
    expect(await page.textContent('body')).toBe(ann.name)
    expect(await page.context().cookies()).toMatchObject([{ name: 'purlin_session', secure: true, httpOnly: true }])
  })

  test("another origin's form is refused", async () => {
    const { url, direct } = await behindProxy('says nothing', { security: { csp: false } })
    const page = await open({ ignoreHTTPSErrors: true })
    await page.goto(`${direct}/?action=${url}/login`)
    await page.click('button')
    await page.waitForURL('**/login')
    expect(await page.textContent('h1')).toBe('Not allowed')
    expect(await page.context().cookies()).toEqual([])
  })
})
