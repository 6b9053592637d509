import { defineModule, Forbidden, route } from 'purlin'
import { expect, test } from 'vitest'
import { appWith, gate, jsonOf, recordingLogger, statusOf, textOf } from '../web/support.ts'

test('liveness and readiness answer past the filters of the app', async () => {
  const closed = { before: () => Promise.reject(new Forbidden()) }
  const app = await appWith({ filters: [closed], connections: { archive: 'sqlite::memory:' } })
  expect(await jsonOf(app.fetch('/health/live'))).toEqual({ status: 'ok' })
  for (const path of ['/health', '/health/ready']) {
    const response = await app.fetch(path)
    expect(response.headers.get('cache-control')).toBe('no-store')
    expect(await response.json()).toEqual({ status: 'ok', checks: { database: 'ok', 'database.archive': 'ok' } })
  }
})

test('without its database, an app is alive but not ready', async () => {
  const app = await appWith({ logger: recordingLogger() })
  await app.database.close()
  const response = await app.fetch('/health')
  expect(response.status).toBe(503)
  expect(await response.json()).toEqual({ status: 'unavailable', checks: { database: 'failed' } })
  expect(await statusOf(app.fetch('/health/live'))).toBe(200)
})

test.each([
  ['throws', () => Promise.reject(new Error('No route to the host'))],
  ['gives false', () => false],
  ['hangs', () => gate()],
])('a check that %s fails, is logged once, and can recover', async (_how, failing) => {
  let run = failing
  const logger = recordingLogger()
  const search = defineModule({ name: 'search', readiness: { index: { run: () => run() } } })
  const app = await appWith({ modules: [search], logger, health: { timeout: 0.3 } })
  expect(await jsonOf(app.fetch('/health'))).toEqual({
    status: 'unavailable',
    checks: { database: 'ok', index: 'failed' },
  })
  await app.fetch('/health')
  run = () => {}
  expect(await statusOf(app.fetch('/health'))).toBe(200)
  expect(logger.lines).toMatchObject([
    { level: 'warn', check: 'index', err: expect.any(Error) },
    { level: 'info', check: 'index' },
  ])
})

test('an optional check only degrades, and probes that come together share a run', async () => {
  const held = gate()
  let runs = 0
  const run = () => ++runs && held.then(() => false)
  const app = await appWith({ readiness: { thumbnails: { run, optional: true } } })
  const probes = [app.fetch('/health'), app.fetch('/health')]
  await app.fetch('/health/live')
  held.open()
  for (const response of await Promise.all(probes))
    expect([response.status, (await response.json()).status]).toEqual([200, 'degraded'])
  expect(runs).toBe(1)
})

test('the checks can be moved, switched off or replaced by a route', async () => {
  const moved = await appWith({ health: { path: '/up' } })
  expect([await statusOf(moved.fetch('/up/live')), await statusOf(moved.fetch('/health'))]).toEqual([200, 404])
  expect(await statusOf((await appWith({ health: false })).fetch('/health'))).toBe(404)
  const own = await appWith({ routes: [route('/health', (ctx) => ctx.text('Eat well'))] })
  expect(await textOf(own.fetch('/health'))).toBe('Eat well')
  await expect(appWith({ readiness: { index: () => true } })).rejects.toThrow('"index" has nothing to run')
})
