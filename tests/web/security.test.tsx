import { raw, route } from 'purlin'
import { describe, expect, test } from 'vitest'
import { sharedApp } from '../support/databases.ts'
import { appWith, recordingLogger, statusOf } from './support.ts'

const ok = (ctx) => ctx.text('ok')
const routes = [
  route('/', { get: () => 'page', post: ok, put: ok, patch: ok, delete: ok }),
  route('/hook', { csrf: false, post: ok }),
  route('/inline', (ctx) => <script nonce={ctx.nonce}>{raw('go()')}</script>),
  route('/data', (ctx) => ctx.json(1)),
]

describe('CSRF', () => {
  const app = sharedApp({ routes, logger: recordingLogger(), security: { trustedOrigins: ['https://friend.test/'] } })

  test.each([
    [200, { 'sec-fetch-site': 'same-origin', origin: 'null' }],
    [200, { origin: 'http://localhost' }],
    [200, { referer: 'http://localhost/form', cookie: 'a=1' }],
    [200, { 'sec-fetch-site': 'cross-site', origin: 'https://friend.test' }],
    [200, {}],
    [403, { cookie: 'a=1' }],
    [403, { 'sec-fetch-site': 'cross-site' }],
    [403, { 'sec-fetch-site': 'same-site', origin: 'http://blog.localhost' }],
    [403, { origin: 'null' }],
    [403, { origin: 'http://localhost:8080' }],
    [403, { origin: 'http://localhost.other.test' }],
    [403, { origin: 'https://friend.test.other.test' }],
    [403, { referer: 'https://other.test/http://localhost/' }],
    [403, { origin: 'http://localhost', 'x-forwarded-proto': 'https' }],
    [403, { origin: 'http://other.test', 'x-forwarded-host': 'other.test' }],
  ])('every write gets %i with %j', async (status, headers) => {
    for (const method of ['POST', 'PUT', 'PATCH', 'DELETE']) {
      expect(await statusOf(app.fetch('/', { method, headers }))).toBe(status)
    }
  })

  test('reads, and routes that opt out, are open to other sites', async () => {
    const headers = { origin: 'https://other.test', 'sec-fetch-site': 'cross-site' }
    expect(await statusOf(app.fetch('/', { headers }))).toBe(200)
    expect(await statusOf(app.fetch('/hook', { method: 'POST', headers }))).toBe(200)
  })
})

describe('security headers', () => {
  const app = sharedApp({ routes })
  const policyOf = (response) => response.headers.get('content-security-policy')

  test.each(['/', '/missing'])('%s has them by default', async (path) => {
    const response = await app.fetch(path)
    expect(policyOf(response)).toMatch(/^default-src 'self'; script-src 'self'.*frame-ancestors 'self'$/)
    expect(Object.fromEntries(response.headers)).toMatchObject({
      'x-content-type-options': 'nosniff',
      'referrer-policy': 'strict-origin-when-cross-origin',
      'cross-origin-opener-policy': 'same-origin',
    })
    expect(response.headers.has('strict-transport-security')).toBe(false)
  })

  test('each page that uses a nonce gets its own', async () => {
    const [first, second] = [await app.fetch('/inline'), await app.fetch('/inline')]
    const nonce = (await first.text()).match(/nonce="(.+?)"/)[1]
    expect(policyOf(first)).toContain(`script-src 'self' 'nonce-${nonce}'`)
    expect(policyOf(second)).not.toContain(nonce)
  })

  test('directives and headers can be replaced and removed', async () => {
    const csp = { 'img-src': ['https://cdn.test'], 'form-action': false }
    const security = { csp, headers: { 'Referrer-Policy': false, 'X-Own': 'a' } }
    const own = await appWith({ routes, security, publicUrl: 'https://shop.test' })
    const response = await own.fetch('/')
    expect(policyOf(response)).toContain('; img-src https://cdn.test;')
    expect(policyOf(response)).not.toContain('form-action')
    expect(response.headers.has('referrer-policy')).toBe(false)
    expect(Object.fromEntries((await own.fetch('/data')).headers)).toMatchObject({
      'x-own': 'a',
      'x-content-type-options': 'nosniff',
      'strict-transport-security': 'max-age=31536000',
    })
    expect(policyOf(await (await appWith({ routes, security: { csp: false } })).fetch('/inline'))).toBe(null)
  })

  test.each([
    [{ csp: { 'img-src': ['self'] } }, `"'self'"`],
    [{ trustedOrigins: ['friend.test'] }, 'Write it like https://example.com'],
  ])('%j stops the start', (security, message) => expect(appWith({ security })).rejects.toThrow(message))
})
