import { field, model, policy } from 'purlin'
import { api } from 'purlin/api'
import { auth, createToken, User } from 'purlin/auth'
import { beforeAll, expect, test } from 'vitest'
import { sharedApp } from '../support/databases.ts'

const Note = model('note', { text: field.text() })
const [APP, EVIL] = ['https://app.example.com', 'https://evil.example.com']
const anyUser = () => true
const app = sharedApp({
  logger: { info() {}, warn() {}, error() {}, debug() {} },
  models: [Note],
  policies: [policy(Note, { read: anyUser, create: anyUser, delete: anyUser })],
  modules: [
    auth(),
    api({ models: [Note, User], cors: { origins: [APP], headers: ['x-trace'] } }),
    api({ models: [Note], name: 'own', path: '/own' }),
    api({ models: [Note], name: 'trusting', path: '/trusting', cors: { origins: [APP], credentials: true } }),
  ],
})
const json = { text: 'Hello' }
const from = (origin) => ({ origin, 'sec-fetch-site': 'cross-site' })
let ann
beforeAll(async () => {
  ann = await app.createUser({ email: 'ann@example.com', password: 'correct horse battery' })
})

async function withToken(scopes, method, path, headers) {
  const { token } = await createToken(app, { name: 'Test', scopes, user: ann })
  return app.fetch(path, {
    method,
    headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json', ...headers },
    body: method === 'POST' ? JSON.stringify(json) : undefined,
  })
}

test('a session writes from this site, and from another only with credentials: true', async () => {
  const post = async (path, headers) => (await app.client(ann).post(path, { json, headers })).status
  expect(await post('/api/note')).toBe(201)
  expect([await post('/own/note', from(APP)), await post('/api/note', from(APP))]).toEqual([403, 403])
  expect([await post('/trusting/note', from(APP)), await post('/trusting/note', from(EVIL))]).toEqual([201, 403])
})

test('a write that a page can send without a preflight is refused, even with no cookie', async () => {
  const response = await app.fetch('/api/note/1?_method=DELETE', { method: 'POST', headers: from(APP) })
  expect((await response.json()).code).toBe('cross_site_request')
  expect(response.headers.get('access-control-allow-origin')).toBe(APP)
})

test('a token acts as its user, within its scopes', async () => {
  const status = async (...request) => (await withToken(...request)).status
  expect([await status(['note:write'], 'POST', '/api/note'), await status(['read'], 'GET', '/api/note')]).toEqual([
    201, 200,
  ])
  expect([await status(['read'], 'POST', '/api/note'), await status(['user:read'], 'GET', '/api/note')]).toEqual([
    403, 403,
  ])
  expect(await status(['write'], 'POST', '/api/note', from(APP))).toBe(201)
  expect(await status(['write'], 'POST', '/api/note', from(EVIL))).toBe(403)
  const revoked = await app.fetch('/api/note', { headers: { authorization: 'Bearer purlin_gone' } })
  expect([revoked.status, revoked.headers.get('www-authenticate')]).toEqual([401, 'Bearer error="invalid_token"'])
})

test('answers are private, and a listed user has no password hash', async () => {
  const response = await withToken(['read'], 'GET', `/api/user/${ann.id}`)
  expect(response.headers.get('cache-control')).toBe('private, no-cache')
  const text = await response.text()
  expect(text).toContain('ann@example.com')
  expect(text).not.toMatch(/password|argon/i)
})

test('a preflight is answered for the listed origins only', async () => {
  const preflight = async (path, origin) => {
    const headers = { origin, 'access-control-request-method': 'PATCH' }
    return Object.fromEntries((await app.fetch(path, { method: 'OPTIONS', headers })).headers)
  }
  const allowed = await preflight('/api/note/1', APP)
  expect(allowed).toMatchObject({
    'access-control-allow-origin': APP,
    'access-control-allow-methods': expect.stringContaining('PATCH'),
    'access-control-allow-headers': 'authorization, content-type, if-match, if-none-match, x-trace',
    vary: 'Origin',
  })
  expect(allowed).not.toHaveProperty('access-control-allow-credentials')
  expect(await preflight('/trusting/_batch', APP)).toHaveProperty('access-control-allow-credentials', 'true')
  for (const headers of [await preflight('/api/note/1', EVIL), await preflight('/own/note/1', APP)])
    expect(Object.keys(headers).filter((name) => name.startsWith('access-control'))).toEqual([])
})

test('a guest is sent from the reference page to sign in', async () => {
  expect((await app.fetch('/api')).headers.get('location')).toBe('/login?next=%2Fapi')
  expect((await app.client(ann).get('/api')).status).toBe(200)
})
