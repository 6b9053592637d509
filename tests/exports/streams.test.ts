import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { get } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { field, model, route } from 'purlin'
import { beforeAll, beforeEach, expect, onTestFinished, test, vi } from 'vitest'
import { exportReply } from '../../src/exports/export.ts'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { appWith, openSocket, recordingLogger } from '../web/support.ts'
import { documentOf, tableOf } from './support.ts'

const FORMATS = ['csv', 'xlsx', 'json', 'xml']
const Note = model('note', { text: field.text() })

const NOISE = randomBytes(24_000).toString('base64')
const ROWS = 3000

/** A route that exports the rows that `rows` gives, which is told how many readings came before. */
function exporting(rows) {
  return route('/:format', (ctx) => {
    let readings = 0
    const table = { ...tableOf([{}], []), rows: () => rows(ctx, readings++) }
    return exportReply(ctx, documentOf(table), ctx.params.format)
  })
}

/** Asks for a file, and reads none of it. */
async function stalled(url) {
  const request = get(url, { agent: false }).on('error', () => {})
  onTestFinished(() => void request.destroy())
  await once(request, 'response')
  return request
}

async function untilSteady(read) {
  for (let before; before !== read(); await sleep(200)) before = read()
}

onEachDatabase('an export over a socket', ({ url }) => {
  let origin, state
  const logger = recordingLogger()
  async function* notes(ctx) {
    state.most = Math.max(state.most, ++state.open)
    state.read = 0
    try {
      for await (const _ of ctx.app.db(Note).stream()) {
        await state.onRow?.(ctx)
        state.read++
        yield { values: [state.text] }
      }
    } finally {
      state.open--
    }
  }
  const app = sharedApp({
    pages: false,
    logger,
    models: [Note],
    database: { url, poolSize: 2 },
    routes: [exporting(notes)],
  })
  beforeAll(async () => {
    await app.db(Note).createMany(Array.from({ length: ROWS }, () => ({ text: 'a' })))
    origin = await app.listen({ port: 0 })
  })
  beforeEach(() => {
    state = { open: 0, most: 0, read: 0, text: NOISE }
  })

  /** Two streams at once need the whole pool. */
  async function expectPoolFree() {
    await expect.poll(() => state.open, { timeout: 10_000 }).toBe(0)
    const streams = [app.db(Note).stream(), app.db(Note).stream()]
    for (const stream of streams) expect((await stream.next()).value.id).toBe(1)
    for (const stream of streams) await stream.return()
  }

  test.each(FORMATS)('as %s waits for a slow client, and lets go of the database when that leaves', async (format) => {
    // Rows that repeat would pack so well that a workbook never filled the socket.
    state.onRow = () => (state.text = randomBytes(8000).toString('base64'))
    const request = await stalled(`${origin}/${format}`)
    await expect.poll(() => state.open).toBe(1)
    await untilSteady(() => state.read)
    request.destroy()
    await expectPoolFree()
    expect(state.read).toBeLessThan(ROWS / 2)
  })

  test('stops checking the rows of a workbook when the client leaves', async () => {
    const request = get(`${origin}/xlsx`, { agent: false }).on('error', () => {})
    logger.lines.length = 0
    state.onRow = async (ctx) => {
      if (state.read !== 10) return
      request.destroy()
      await once(ctx.request.socket, 'close')
    }
    await expect.poll(() => state.read, { timeout: 10_000 }).toBeGreaterThan(10)
    await expectPoolFree()
    expect(state.read).toBeLessThan(ROWS / 2)
    expect(logger.lines.filter(({ level }) => level === 'error')).toEqual([])
  })

  test('gives up on a client that stays and takes nothing', async () => {
    const timers = vi.spyOn(globalThis, 'setTimeout')
    onTestFinished(() => timers.mockRestore())
    await stalled(`${origin}/csv`)
    await untilSteady(() => state.read)
    const [giveUp] = timers.mock.calls.findLast(([, delay]) => delay === 120_000)
    giveUp()
    await expectPoolFree()
  })

  test('takes turns with others, so that each can still load related rows', async () => {
    state.text = 'a'
    state.onRow = (ctx) => state.read % 1000 === 0 && ctx.app.db(Note).count()
    const files = await Promise.all([1, 2, 3, 4].map(async () => (await fetch(`${origin}/csv`)).text()))
    expect(files.map((text) => text.trim().split('\n').length)).toEqual(Array(4).fill(ROWS + 1))
    expect(state.most).toBe(1)
  })
})

async function failingAfter(count) {
  const logger = recordingLogger()
  async function* rows(ctx, before) {
    for (let at = 0; at < count; at++) yield { values: [NOISE] }
    if (ctx.params.format !== 'xlsx' || before > 0 || count === 0) throw new Error('The database went away.')
  }
  const app = await appWith({ logger, routes: [exporting(rows)] })
  return { logger, origin: await app.listen({ port: 0 }) }
}

test.each(FORMATS)('a failure in %s is an error page at first, and later a broken download', async (format) => {
  const early = await fetch(`${(await failingAfter(0)).origin}/${format}`)
  expect([early.status, early.headers.get('content-disposition')]).toEqual([500, null])

  const { origin, logger } = await failingAfter(20)
  await expect(fetch(`${origin}/${format}`).then((response) => response.arrayBuffer())).rejects.toThrow()
  expect(logger.lines.find(({ text }) => text === 'A reply broke off.').err.message).toBe('The database went away.')
})

test('over HTTP/1.0, where a close would mean the end of the file, a failure resets the connection', async () => {
  let fail
  async function* rows() {
    yield { values: [NOISE] }
    await new Promise((_, reject) => (fail = reject))
  }
  const app = await appWith({ logger: recordingLogger(), routes: [exporting(rows)] })
  const { socket } = await openSocket(await app.listen({ port: 0 }))
  let received = 0
  socket.on('data', ({ length }) => (received += length)).write('GET /csv HTTP/1.0\r\nhost: localhost\r\n\r\n')
  await expect.poll(() => received).toBeGreaterThan(NOISE.length)
  fail(new Error('The database went away.'))
  expect((await once(socket, 'error'))[0].code).toBe('ECONNRESET')
})
