import { group, rateLimit, route } from 'purlin'
import { expect, test } from 'vitest'
import { ann, appWith, boss, jsonOf, members } from '../web/support.ts'

const ok = () => 'ok'

async function statuses(requests) {
  const all = []
  for (const request of requests) all.push((await request()).status)
  return all
}

test('past the limit the answer is 429 with Retry-After, until the window ends', async () => {
  const app = await appWith({
    languages: ['en', 'de'],
    routes: [route('/', { filters: [rateLimit({ limit: 5, per: 60 })], get: ok })],
  })
  app.clock.set('2027-01-01T00:00:00Z')
  const burst = await Promise.all(Array.from({ length: 20 }, () => app.fetch('/')))
  expect(burst.filter(({ status }) => status === 200)).toHaveLength(5)

  app.clock.advance({ seconds: 44.5 })
  const refused = await app.fetch('/', { headers: { accept: 'application/json', 'accept-language': 'de' } })
  expect([refused.status, refused.headers.get('retry-after')]).toEqual([429, '16'])
  expect(await jsonOf(refused)).toMatchObject({
    code: 'too_many_requests',
    detail: expect.stringContaining('16 Sekunden'),
  })
  app.clock.advance({ seconds: 16 })
  expect((await app.fetch('/')).status).toBe(200)
})

test('each address has an allowance, and an IPv6 network is one address', async () => {
  const app = await appWith({ filters: [rateLimit({ limit: 1, per: 60 })], routes: [route('/', ok)] })
  const ips = ['192.0.2.1', '::ffff:192.0.2.1', '192.0.2.2', '2001:db8::1', '2001:DB8:0:0:5::2', '2001:db8:0:1::1']
  expect(await statuses(ips.map((ip) => () => app.fetch('/', { ip })))).toEqual([200, 429, 200, 200, 429, 200])
})

test('routes share the allowance of one filter, but not that of its like', async () => {
  const one = () => ({ filters: [rateLimit({ limit: 1, per: 60, only: ['post'] })] })
  const both = { get: ok, post: ok }
  const app = await appWith({
    routes: [group('/', one(), [route('/a', both), route('/b', both)]), route('/c', { ...one(), ...both })],
  })
  const post = (path) => () => app.client().post(path)
  expect(await statuses([post('/a'), post('/b'), post('/c'), () => app.fetch('/a')])).toEqual([200, 429, 200, 200])
})

test('it counts by user, or by any key', async () => {
  const limited = (by) => ({ filters: [rateLimit({ limit: 1, per: 60, by })], get: ok })
  const routes = [
    route('/user', limited('user')),
    route(
      '/key',
      limited((ctx) => ctx.searchParams.get('key')),
    ),
  ]
  const app = await appWith({ modules: [members], routes })
  expect(await statuses([ann, boss, null, ann, null].map((user) => () => app.client(user).get('/user')))).toEqual([
    200, 200, 200, 429, 429,
  ])
  expect(
    await statuses(['?key=a', '?key=b', '?key=a', '', ''].map((query) => () => app.fetch(`/key${query}`))),
  ).toEqual([200, 200, 429, 200, 200])
  expect(() => rateLimit({ limit: 1, per: '1m' })).toThrow('per cannot be 1m')
})
