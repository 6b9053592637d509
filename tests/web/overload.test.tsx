import { route } from 'purlin'
import { expect, test, vi } from 'vitest'
import { appWith, gate, openSocket, recordingLogger, statusOf } from './support.ts'

async function serving(overload) {
  const held = gate()
  const seen = { entered: 0, filtered: 0 }
  const logger = recordingLogger()
  const app = await appWith({
    logger,
    config: { overload },
    filters: overload.maxDelay ? [] : [{ before: () => void seen.filtered++ }],
    routes: [
      route('/quick', () => 'Done'),
      route('/failing', () => Promise.reject(new Error('Broken'))),
      route('/held', {
        get: () => hold(),
        post: (ctx) => hold(ctx.body.text()),
      }),
      route('/busy', () => {
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 400)
        return 'Done'
      }),
    ],
  })
  async function hold(body) {
    seen.entered++
    await body
    await held
    return 'Done'
  }
  return { url: await app.listen({ port: 0 }), held, seen, logger }
}

test('requests past the limit get 503 without running, and are served again when there is room', async () => {
  const { url, held, seen, logger } = await serving({ maxRequests: 3 })
  const waiting = [{}, {}, { method: 'POST', body: 'text' }].map((init) => statusOf(fetch(`${url}/held`, init)))
  await vi.waitFor(() => expect(seen.entered).toBe(3), 20_000)

  const page = await fetch(`${url}/quick`)
  expect([page.status, page.headers.get('retry-after'), page.headers.get('cache-control')]).toEqual([
    503,
    '2',
    'no-store',
  ])
  expect(await page.text()).toContain('The site is too busy')
  const write = await fetch(`${url}/held`, { method: 'POST', body: '{}', headers: { accept: 'application/json' } })
  expect(await write.json()).toMatchObject({ status: 503, code: 'overloaded' })
  expect(await statusOf(fetch(`${url}/health`))).toBe(200)
  expect(seen).toEqual({ entered: 3, filtered: 3 })
  expect(logger.lines.filter(({ level }) => level === 'warn')).toMatchObject([{ limit: 'overload.maxRequests' }])

  held.open()
  expect(await Promise.all(waiting)).toEqual([200, 200, 200])
  expect(await statusOf(fetch(`${url}/quick`))).toBe(200)
})

test('failures, slow uploads and senders who hang up use up no room', async () => {
  const { url, held, seen } = await serving({ maxRequests: 1 })
  held.open()
  for (const _ of [1, 2]) expect(await statusOf(fetch(`${url}/failing`))).toBe(500)
  const uploads = await Promise.all([1, 2, 3].map(() => openSocket(url)))
  for (const { socket } of uploads)
    socket.write('POST /held HTTP/1.1\r\nhost: localhost\r\ncontent-length: 9\r\n\r\nhalf')
  await vi.waitFor(() => expect(seen.entered).toBe(3), 20_000)
  expect(await statusOf(fetch(`${url}/quick`))).toBe(200)
  for (const { socket } of uploads) socket.destroy()
  expect(await statusOf(fetch(`${url}/quick`))).toBe(200)
})

test('with maxDelay, requests that have queued behind a busy processor get 503', async () => {
  const { url } = await serving({ maxDelay: 0.2 })
  const served = () => vi.waitFor(async () => expect(await statusOf(fetch(`${url}/quick`))).toBe(200), 20_000)
  const clients = await Promise.all([1, 2, 3].map(() => openSocket(url)))
  await served()
  for (const { socket } of clients) socket.write('GET /busy HTTP/1.1\r\nhost: localhost\r\nconnection: close\r\n\r\n')
  const answers = await Promise.all(clients.map(({ answer }) => answer))
  expect(answers.filter((answer) => answer.startsWith('HTTP/1.1 503')).length).toBeGreaterThanOrEqual(2)
  await served()
})
