import { type ChildProcess, execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { CHECKS } from './bodies.ts'
import { type Comparison, compare, median } from './comparison.ts'
import { filledDatabase, LOGIN, PEER_COOKIE } from './data.ts'

const CONNECTIONS = 64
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
/** The least ratio to each peer. The floor has none. */
const WORK: readonly { name: string; path: string; targets: Partial<Record<Stack, number>> }[] = [
  { name: 'JSON', path: '/json', targets: { 'fastify-pg': 0.9, floor: 0 } },
  { name: 'Single query', path: '/db', targets: READING },
  { name: '20 queries', path: '/queries', targets: READING },
  { name: 'Fortunes', path: '/fortunes', targets: READING },
  { name: '20 updates', path: '/updates', targets: { 'fastify-pg': 1 } },
  { name: 'Realistic page', path: '/tickets?page=3', targets: { 'fastify-pg': 1 } },
]

const near = (path: string): string => fileURLToPath(new URL(path, import.meta.url))

async function start(
  stack: Stack,
  database: string,
  running: ChildProcess[],
): Promise<{ origin: string; cookie: string }> {
  const entry = stack === 'purlin' ? ['--import', 'tsx', near('server.tsx')] : [near(`../peers/${stack}.js`)]
  const env = {
    ...process.env,
    NODE_ENV: 'production',
    DATABASE_URL: database,
    PURLIN_SECRET: 'only for the benchmark '.repeat(2),
    // Without the checkout's paths, "purlin" is the built package, as an app would have it.
    TSX_TSCONFIG_PATH: near('tsconfig.built.json'),
  }
  const child = spawn('taskset', ['-c', '0', process.execPath, ...entry], {
    env,
    stdio: ['ignore', 'ignore', 2, 'ipc'],
  })
  running.push(child)
  // AdonisJS also sends a word of its own.
  const announced = new Promise((resolve) =>
    child.on('message', (text) => String(text).startsWith('http') && resolve(text)),
  )
  const origin = await Promise.race([announced, once(child, 'exit')])
  if (typeof origin !== 'string') throw new Error(`${STACKS[stack]} did not start.`)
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
export async function serving(rounds: number, isWanted: (name: string) => boolean): Promise<Comparison[]> {
  const wanted = WORK.filter(({ name }) => isWanted(name))
  if (wanted.length === 0) return []
  const [database, running] = [await filledDatabase(), [] as ChildProcess[]]
  const comparisons: Comparison[] = []
  try {
    for (const { name, path, targets } of wanted) {
      const stacks = ['purlin', ...Object.keys(targets)] as Stack[]
      const runs = []
      for (const stack of stacks) {
        const { origin, cookie } = await start(stack, database.url, running)
        const headers: Record<string, string> = path.startsWith('/tickets') ? { cookie } : {}
        CHECKS[path]?.(await (await fetch(origin + path, { headers })).text())
        await requestsPerSecond(origin + path, headers, 3)
        runs.push({ stack, rates: [] as number[], measure: () => requestsPerSecond(origin + path, headers, 1) })
      }
      for (let round = 0; round < rounds; round++)
        for (const run of round % 2 ? runs.toReversed() : runs) run.rates.push(await run.measure())
      for (const child of running.splice(0)) child.kill('SIGKILL')

      const [ours, ...peers] = runs
      console.log(
        `${name}, a second: ${runs.map(({ stack, rates }) => `${STACKS[stack]} ${Math.round(median(rates))}`).join('; ')}`,
      )
      for (const { stack, rates } of peers) {
        const [ratios, least] = [rates.map((rate, round) => (ours?.rates[round] ?? 0) / rate), targets[stack]]
        comparisons.push(compare(`${name} against ${STACKS[stack]}`, ratios, least ? { least } : undefined))
      }
    }
  } finally {
    for (const child of running) child.kill('SIGKILL')
    await database.drop()
  }
  return comparisons
}
