import { route } from 'purlin'
import { expect, test } from 'vitest'
import { sharedApp } from '../support/databases.ts'
import { appWith, jsonOf, recordingLogger, statusOf } from './support.ts'

const jar = (ctx) => ctx.cookies[ctx.params.jar] ?? ctx.cookies
const routes = [
  route('/:jar/:name', {
    get: (ctx) => ctx.json(jar(ctx).get(ctx.params.name)),
    async post(ctx) {
      const { value = 'a', ...options } = await ctx.body.json()
      jar(ctx).set(ctx.params.name, value, options)
      return ctx.json(jar(ctx).get(ctx.params.name))
    },
    delete: (ctx) => ctx.json(jar(ctx).delete(ctx.params.name)),
  }),
  route('/fail', (ctx) => {
    ctx.flashes()
    ctx.flash('Done')
    throw new Error('not done')
  }),
  route('/flash', {
    get: (ctx) => ctx.json(ctx.flashes()),
    async post(ctx) {
      for (const text of await ctx.body.json()) ctx.flash(text, 'warning')
      return ctx.redirect('/flash', { flash: 'Saved' })
    },
  }),
]
const logger = recordingLogger()
const app = sharedApp({ routes, logger })

test.each(['plain', 'signed', 'encrypted'])('a %s cookie keeps any text until it is deleted', async (kind) => {
  const client = app.client()
  for (const value of ['a;b="c" %20:\r\n🚢', '']) {
    expect(await jsonOf(client.post(`/${kind}/c`, { json: { value } }))).toBe(value)
    expect(await jsonOf(client.get(`/${kind}/c`))).toBe(value)
  }
  await client.delete(`/${kind}/c`)
  expect(await jsonOf(client.get(`/${kind}/c`))).toBe(null)
})

test.each(['signed', 'encrypted'])('a %s cookie cannot be changed, renamed or kept longer', async (kind) => {
  const client = app.client()
  await client.post(`/${kind}/c`, { json: { value: 'secret words', maxAge: 60 } })
  const token = client.cookies.get('c')
  const read = (name, value) => jsonOf(app.fetch(`/${kind}/${name}`, { headers: { cookie: `${name}=${value}` } }))

  expect(Buffer.from(token.split('.')[0], 'base64url').includes('secret words')).toBe(kind === 'signed')
  expect(await read('c', token)).toBe('secret words')
  expect(await read('d', token)).toBe(null)
  const changed = (token[0] === 'A' ? 'B' : 'A') + token.slice(1)
  for (const forged of [changed, token.slice(0, -2), 'plain', '.', '%']) expect(await read('c', forged)).toBe(null)
  app.clock.advance({ seconds: 61 })
  expect(await read('c', token)).toBe(null)
})

test.each(['signed', 'encrypted'])('a %s cookie outlives its secret only if that is listed as former', async (kind) => {
  const [old, secret] = ['o'.repeat(32), 'n'.repeat(32)]
  const client = (await appWith({ routes, secret: old })).client()
  await client.post(`/${kind}/c`, { json: {} })
  const headers = { cookie: client.cookies.headerFor('/') }
  const readWith = async (env) => jsonOf((await appWith({ routes, secret, env })).fetch(`/${kind}/c`, { headers }))
  expect([await readWith({}), await readWith({ PURLIN_FORMER_SECRETS: old })]).toEqual([null, 'a'])
})

test.each([
  ['c', {}, 'c=a; Path=/; HttpOnly; SameSite=Lax'],
  ['c', { maxAge: 1.5, httpOnly: false, path: '/a' }, 'c=a; Max-Age=2; Path=/a; SameSite=Lax'],
  ['c', { sameSite: 'none' }, 'c=a; Path=/; HttpOnly; Secure; SameSite=None'],
  ['__Host-c', {}, '__Host-c=a; Path=/; HttpOnly; Secure; SameSite=Lax'],
])('%s with %j has attributes that a browser accepts', async (name, json, header) => {
  const { headers } = await app.client().post(`/plain/${name}`, { json })
  expect([headers.get('set-cookie'), headers.get('cache-control')]).toEqual([header, 'private, no-cache'])
})

test('a cookie that a browser would drop is an error', async () => {
  expect(await statusOf(app.client().post('/plain/c', { json: { value: 'x'.repeat(4095) } }))).toBe(500)
  expect(logger.lines.at(-1).err.code).toBe('cookie_too_large')
})

test('flashes wait across requests, and are shown once', async () => {
  const client = app.client()
  await client.post('/flash', { json: ['Careful'] })
  await client.get('/plain/other')
  expect(await jsonOf(client.get('/flash'))).toEqual([
    { kind: 'warning', text: 'Careful' },
    { kind: 'success', text: 'Saved' },
  ])
  expect(await jsonOf(client.get('/flash'))).toEqual([])
})

test('a request that fails neither adds a flash nor uses one up', async () => {
  const client = app.client()
  await client.post('/flash', { json: [] })
  expect(await statusOf(client.get('/fail'))).toBe(500)
  expect(await jsonOf(client.get('/flash'))).toEqual([{ kind: 'success', text: 'Saved' }])
})

test('long flashes are shortened and the oldest dropped, so the cookie always fits', async () => {
  const shown = await jsonOf(app.client().post('/flash', { json: Array(9).fill('🚢'.repeat(5000)), follow: true }))
  expect(shown.map(({ text }) => text)).toEqual([`${'🚢'.repeat(399)}…`, 'Saved'])
})

test('a forged flash is ignored', async () => {
  expect(await jsonOf(app.fetch('/flash', { headers: { cookie: 'purlin_flash=[{"text":"x"}]' } }))).toEqual([])
})
