import { fork } from 'node:child_process'
import { once } from 'node:events'
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { PASSWORD } from '../examples/helpdesk/demo/content.ts'
import { MACHINE } from './stream-model.ts'

const MINUTES = Number(process.argv[2] ?? 10)
/** From the second minute, when all code has been loaded, to the last. */
const MOST_GROWTH = 1.1
const USERS = ['admin', 'lead', 'agent', 'fixer']

/** Addresses differ from visit to visit, so that a cache without a bound would show. */
const PAGES = (at: number): string[] => [
  '/',
  `/desks/1/table?show=all&page=${1 + (at % 5)}`,
  `/desks/1/stream?q=word${at}`,
  `/desks/1/calendar?month=${2020 + (at % 50)}-01`,
  `/search?q=printer+${at % 9}`,
  `/people/${1 + (at % 9)}`,
  '/monitor',
  '/reports/dashboard',
  `/reports/backlog/export/${['csv', 'xlsx', 'json', 'xml'][at % 4]}`,
  `/api/ticket?with=replies&size=${1 + (at % 20)}`,
]

const folder = await mkdtemp(join(tmpdir(), 'purlin-soak-'))
const env = {
  ...process.env,
  DATABASE_URL: `sqlite:${folder}/app.db`,
  PURLIN_SECRET: 'only for the soak '.repeat(2),
  PUBLIC_URL: 'http://127.0.0.1',
  MAIL_FROM: 'desk@example.com',
  LOG_LEVEL: 'error',
}
const execArgv = [...process.execArgv, '--expose-gc']
const server = fork(new URL('./soak-server.ts', import.meta.url), [folder], {
  env,
  execArgv,
  stdio: ['ignore', 'ignore', 2, 'ipc'],
})
const [origin] = await Promise.race([once(server, 'message'), once(server, 'exit')])
const end = Date.now() + MINUTES * 60_000
let requests = 0

async function send(path: string, cookie: string, form?: Record<string, string>): Promise<Response> {
  const post = form && { method: 'POST', body: new URLSearchParams(form) }
  const response = await fetch(origin + path, {
    ...post,
    headers: { cookie, origin: env.PUBLIC_URL },
    redirect: 'manual',
  })
  const text = await response.text()
  if (response.status !== (form ? 303 : 200))
    throw new Error(`${path} answered ${response.status}: ${text.slice(0, 300)}`)
  requests++
  return response
}

async function work(user: string): Promise<void> {
  const signedIn = await send('/login', '', { email: `${user}@example.com`, password: PASSWORD })
  const cookie = signedIn.headers
    .getSetCookie()
    .map((one) => one.split(';')[0])
    .join('; ')
  const opened = await send('/desks/1/new', cookie, { title: 'Soak', body: 'Soak', priority: 'low' })
  const ticket = opened.headers.get('location') ?? ''
  for (let at = 0, wroteAt = 0; Date.now() < end; at++) {
    for (const path of [ticket, ...PAGES(at)]) await send(path, cookie)
    // More would meet the help desk's own rate limit.
    if (Date.now() - wroteAt < 6000) continue
    wroteAt = Date.now()
    await send(ticket, cookie, { body: `Reply ${at}` })
  }
}

async function watch(): Promise<number[]> {
  const heaps = []
  for (let minute = 1; minute <= MINUTES; minute++) {
    await sleep(end - (MINUTES - minute) * 60_000 - Date.now())
    server.send('memory')
    const [{ heapUsed, rss }] = (await once(server, 'message')) as [NodeJS.MemoryUsage]
    console.log(
      `Minute ${minute}: ${requests} requests, heap ${(heapUsed / 1e6).toFixed(1)} MB, resident ${Math.round(rss / 1e6)} MB`,
    )
    heaps.push(heapUsed)
  }
  return heaps
}

try {
  console.log(MACHINE)
  const [heaps] = await Promise.all([watch(), ...USERS.map(work)])
  const growth = (heaps.at(-1) ?? 0) / (heaps[1] ?? 0)
  console.log(`The heap is ${growth.toFixed(2)} times that of the second minute.`)
  process.exitCode = growth <= MOST_GROWTH ? 0 : 1
} finally {
  server.kill()
  await rm(folder, { recursive: true, force: true })
}
