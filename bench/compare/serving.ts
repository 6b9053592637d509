import { type ChildProcess, execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { CHECKS } from './bodies.ts'
import { type Comparison, compare, median, type Suite } from './comparison.ts'
import { fillForServing, LOGIN, PEER_COOKIE } from './data.ts'
import { withPostgres } from './postgres.ts'
import { messageFrom, startMeasured, stop } from './processes.ts'

const CONNECTIONS = 64
const WARM_UP_SECONDS = 8
const STACKS = {
  purlin: 'Purlin',
  'fastify-pg': 'Fastify + pg by hand',
  'fastify-drizzle': 'Fastify + Drizzle',
  'hono-drizzle': 'Hono + Drizzle',
  'express-drizzle': 'Express + Drizzle',
  adonis: 'AdonisJS',
  floor: 'node:http, pipelined',
}
type Stack = keyof typeof STACKS

const READING = {
  'fastify-pg': 1.25,
  'fastify-drizzle': 1.7,
  'hono-drizzle': 1.7,
  'express-drizzle': 3,
  adonis: 2,
  floor: 0,
}

interface Work {
  readonly name: string
  readonly path: string
  /** The least ratio to each peer. The floor has none. */
  readonly targets: Partial<Record<Stack, number>>
}

const WORK: readonly Work[] = [
  { name: 'JSON', path: '/json', targets: { 'fastify-pg': 0.9, floor: 0 } },
  { name: 'Single query', path: '/db', targets: READING },
  { name: '20 queries', path: '/queries', targets: READING },
  { name: 'Fortunes', path: '/fortunes', targets: READING },
  { name: '20 updates', path: '/updates', targets: { 'fastify-pg': 1 } },
  { name: 'Realistic page', path: '/tickets?page=3', targets: { 'fastify-pg': 1 } },
]

async function start(
  stack: Stack,
  database: string,
  running: ChildProcess[],
): Promise<{ origin: string; cookie: string }> {
  const child = startMeasured(stack === 'purlin' ? 'server.tsx' : `../peers/${stack}.js`, { DATABASE_URL: database })
  running.push(child)
  // AdonisJS also sends a word of its own.
  const origin = await messageFrom<string>(child, (text) => String(text).startsWith('http'))
  if (stack !== 'purlin') return { origin, cookie: PEER_COOKIE }
  const { headers } = await fetch(`${origin}/login`, {
    method: 'POST',
    body: new URLSearchParams(LOGIN),
    headers: { origin },
    redirect: 'manual',
  })
  return {
    origin,
    cookie: headers
      .getSetCookie()
      .map((one) => one.split(';')[0])
      .join('; '),
  }
}

async function requestsPerSecond(url: string, headers: Record<string, string>, seconds: number): Promise<number> {
  const flags = Object.entries(headers).flatMap(([name, value]) => ['-H', `${name}: ${value}`])
  const { stdout } = await promisify(execFile)('taskset', [
    '-c',
    '1',
    'wrk',
    '-t1',
    `-c${CONNECTIONS}`,
    `-d${seconds}`,
    '--timeout',
    '30',
    ...flags,
    url,
  ])
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(`${url} failed under load:\n${stdout}`)
  // Requests that wrk left behind are still being answered, and this one waits its turn.
  await (await fetch(url, { headers })).arrayBuffer()
  return Number(/Requests\/sec:\s*([\d.]+)/.exec(stdout)?.[1])
}

/** Purlin's requests per second, divided by each peer's in the same round. */
async function race({ name, path, targets }: Work, database: string, rounds: number): Promise<Comparison[]> {
  const running: ChildProcess[] = []
  const runs = []
  try {
    for (const stack of ['purlin', ...Object.keys(targets)] as Stack[]) {
      const { origin, cookie } = await start(stack, database, running)
      const headers: Record<string, string> = path.startsWith('/tickets') ? { cookie } : {}
      CHECKS[path]?.(await (await fetch(origin + path, { headers })).text())
      await requestsPerSecond(origin + path, headers, WARM_UP_SECONDS)
      runs.push({ stack, rates: [] as number[], measure: () => requestsPerSecond(origin + path, headers, 1) })
    }
    for (let round = 0; round < rounds; round++)
      for (const run of round % 2 ? runs.toReversed() : runs) run.rates.push(await run.measure())
  } finally {
    await Promise.all(running.map(stop))
  }

  const [ours, ...peers] = runs
  const medians = runs.map(({ stack, rates }) => `${STACKS[stack]} ${Math.round(median(rates))}`)
  console.log(`${name}, a second: ${medians.join('; ')}`)
  return peers.map(({ stack, rates }) => {
    const [ratios, least] = [rates.map((rate, round) => (ours?.rates[round] ?? 0) / rate), targets[stack]]
    return compare(`${name} against ${STACKS[stack]}`, ratios, least ? { least } : undefined)
  })
}

export const serving: readonly Suite[] = WORK.map((work) => ({
  name: work.name,
  run: (rounds) =>
    withPostgres(async (database) => {
      await fillForServing(database)
      return race(work, database, rounds)
    }),
}))
