// Prints what the profiler's hooks cost while they are off, and what each way of looking inside adds to a request.
import { mkdtempSync, rmSync } from 'node:fs'
import { connect } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { type AppOptions, route, serverTiming } from 'purlin'
import { devtools } from 'purlin/devtools'
import { testApp } from 'purlin/testing'
import { isTiming, timersAreHeard } from '../src/core/timing/timer.ts'
import { median } from './compare/comparison.ts'

const ROUNDS = 21
const REQUESTS = 1000
const CALLS = 20_000_000
const BODY = '{"message":"Hello"}'

/** Processor time in microseconds, which other work on the machine disturbs least. */
async function time(work: () => unknown): Promise<number> {
  const start = process.cpuUsage()
  await work()
  const { user, system } = process.cpuUsage(start)
  return user + system
}

/** All at once on one connection, so that the client costs next to nothing. */
function load(url: string): Promise<void> {
  const request = 'GET / HTTP/1.1\r\nhost: localhost\r\n'
  const socket = connect(Number(new URL(url).port), '127.0.0.1')
  socket.write(`${`${request}\r\n`.repeat(REQUESTS - 1)}${request}connection: close\r\n\r\n`)
  let received = ''
  return new Promise((resolve, reject) => {
    socket.on('data', (chunk) => (received += chunk)).on('error', reject)
    socket.on('end', () =>
      received.split(BODY).length === REQUESTS + 1 ? resolve() : reject(new Error('Bad replies')),
    )
  })
}

for (const hook of [isTiming, timersAreHeard]) {
  const spent = await time(() => {
    for (let call = 0; call < CALLS; call++) if (hook()) throw new Error('It should be off.')
  })
  console.log(`${hook.name}() while off: ${((spent * 1000) / CALLS).toFixed(1)} ns`)
}

const root = mkdtempSync(join(tmpdir(), 'purlin-bench-'))
const setups: Record<string, AppOptions> = {
  defaults: {},
  'devtools(), not asked for': { modules: [devtools()] },
  'short request log, to a file': { log: { requests: 'short', to: 'short.log' } },
  'full request log, to a file': { log: { requests: 'full', to: 'full.log' } },
  'serverTiming()': { profilers: [serverTiming()] },
}
const routes = [route('/', (ctx) => ctx.json({ message: 'Hello' }))]
const runs = await Promise.all(
  Object.entries(setups).map(async ([name, options]) => {
    const app = await testApp({ root, routes, mode: 'production', ...options })
    return { name, app, url: await app.listen({ port: 0, host: '127.0.0.1' }), times: [] as number[] }
  }),
)
for (let round = 0; round < ROUNDS; round++)
  for (const { url, times } of runs) times.push((await time(() => load(url))) / REQUESTS)
for (const { name, app, times } of runs) {
  const added = median(times.map((spent, round) => spent - (runs[0]?.times[round] ?? 0)))
  console.log(`${name}: ${median(times).toFixed(1)} µs a request, ${added.toFixed(1)} µs more than the defaults`)
  await app.close()
}
rmSync(root, { recursive: true })
