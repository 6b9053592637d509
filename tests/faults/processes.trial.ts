import { existsSync, readFileSync } from 'node:fs'
import { get } from 'node:http'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { field, model } from 'purlin'
import { auth } from 'purlin/auth'
import { describe, expect, test } from 'vitest'
import { newProject } from '../migrate/project.ts'
import { project } from '../support/cli.ts'
import { databases } from '../support/databases.ts'
import { redisUrl, scratchPrefixes } from '../support/redis.ts'

const APP = `
import { appendFileSync, existsSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { createApp, field, job, model, rateLimit, route } from 'purlin'
import { auth } from 'purlin/auth'

const note = (...facts) => appendFileSync('facts.log', JSON.stringify([process.pid, ...facts]) + '\\n')
async function hold(what) {
  note('holds', what)
  while (!existsSync('go')) await sleep(20)
}
if (existsSync('broken')) throw new Error('The app is broken.')
const Note = model('note', { text: field.text() }, { cache: 600 })
const Work = job('work', { run: (_payload, ctx) => hold(ctx.id).then(() => note('ran', ctx.id)) })
export default createApp({
  models: [Note],
  jobs: [Work],
  modules: [auth({ throttle: { perAccount: 2 } })],
  routes: [
    route('/pid', { get: (ctx) => ctx.text(String(process.pid)) }),
    route('/held', { get: (ctx) => hold('request').then(() => ctx.text('Done')) }),
    route('/me', { require: 'user', get: (ctx) => ctx.text(ctx.user.email) }),
    route('/limited', { filters: [rateLimit({ limit: 3, per: 600 })], get: (ctx) => ctx.text('Fine') }),
    route('/notes', {
      get: async (ctx) => ctx.text(String((await ctx.app.db(Note).all()).length)),
      post: async (ctx) => ctx.text(await ctx.db.transaction(async () => {
        await ctx.app.db(Note).create({ text: 'One' })
        return Work.enqueue(ctx)
      })),
    }),
  ],
})`
const PATIENT = { timeout: 60_000 }
const PASSWORD = 'a long and odd phrase'
const SERVERS = databases.slice(1)
const scratch = scratchPrefixes()

async function setUp(url, variables = {}) {
  const folder = project({ 'app.ts': APP })
  const stored = await newProject(url, { root: folder.folder, modules: [auth()], pages: false })
  const app = stored.open([model('note', { text: field.text() })])
  await app.migrations.make({})
  await app.migrations.up()
  const env = { DATABASE_URL: stored.url, PURLIN_SECRET: 's'.repeat(32), JOBS_LEASE: '2', JOBS_POLL: '0.05' }
  const log = join(folder.folder, 'facts.log')
  const facts = () => (existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n').map(JSON.parse) : [])
  return {
    app,
    write: folder.write,
    facts: (sort) => facts().flatMap(([pid, what, subject]) => (what === sort ? { pid, subject } : [])),
    start: (...flags) =>
      folder.launch(['start', '--host', '127.0.0.1', '--port', '0', ...flags], { env: { ...env, ...variables } }),
  }
}

/** On a connection of its own, so that the workers take turns. */
const read = (url, signal) =>
  new Promise((resolve, reject) => get(url, { agent: false, signal }, resolve).on('error', reject)).then(text)

function isAlive(pid) {
  try {
    return process.kill(pid, 0) && !readFileSync(`/proc/${pid}/stat`, 'utf8').includes(') Z ')
  } catch {
    return false
  }
}

async function workersAt(url, count) {
  const pids = new Set()
  await expect.poll(async () => pids.add(Number(await read(`${url}/pid`))).size, PATIENT).toBe(count)
  return [...pids]
}

describe.runIf(redisUrl).each(SERVERS)('two servers over $name and Redis', ({ url }) => {
  test('share sign-ins, limits, the cache and jobs, and one finishes the jobs of the other', async () => {
    const { app, start, facts, write } = await setUp(url, { ...scratch(), JOBS_QUEUE: 'bullmq' })
    await app.createUser({ email: 'ann@example.com', password: PASSWORD })
    const servers = [start(), start()]
    const [one, other] = await Promise.all(servers.map((server) => server.url()))
    const post = (address, form = {}, cookie = '') =>
      fetch(address, {
        ...{ method: 'POST', redirect: 'manual', body: new URLSearchParams(form) },
        headers: { cookie, 'sec-fetch-site': 'same-origin' },
      })

    const signedIn = await post(`${one}/login`, { email: 'ann@example.com', password: PASSWORD })
    const cookie = signedIn.headers
      .getSetCookie()
      .map((line) => line.split(';')[0])
      .join('; ')
    const me = (server) => fetch(`${server}/me`, { headers: { cookie }, redirect: 'manual' })
    expect(await (await me(other)).text()).toBe('ann@example.com')
    await post(`${other}/logout`, {}, cookie)
    expect((await me(one)).ok).toBe(false)

    const [hits, guesses] = [[], []]
    for (const server of [one, other, one, other]) {
      hits.push((await fetch(`${server}/limited`)).status)
      guesses.push((await post(`${server}/login`, { email: 'bob@example.com', password: 'wrong' })).status)
    }
    expect(hits).toEqual([200, 200, 200, 429])
    expect(guesses).toEqual([422, 422, 429, 429])

    expect(await read(`${other}/notes`)).toBe('0')
    const ids = []
    for (let n = 0; n < 10; n++) ids.push(await (await post(`${one}/notes`)).text())
    expect(await read(`${other}/notes`)).toBe('10')

    await expect.poll(() => new Set(facts('holds').map(({ subject }) => subject)).size, PATIENT).toBe(10)
    const [victim, survivor] = servers
    expect(facts('holds').filter(({ pid }) => pid === victim.child.pid)).toHaveLength(5)
    victim.child.kill('SIGKILL')
    await victim.ended
    write('go', '')
    await expect.poll(() => facts('ran').length, PATIENT).toBe(10)
    expect(await survivor.stop()).toBe(0)
    expect(
      facts('ran')
        .map(({ subject }) => subject)
        .toSorted(),
    ).toEqual(ids.toSorted())
  })
})

describe('start --workers', () => {
  const { url: database } = databases.at(-1)

  test.each([
    ['the supervisor', ({ pid }) => pid],
    ['every process', ({ pid }) => -pid],
  ])('replaces a crashed worker, and finishes requests and jobs at SIGTERM to %s', async (_whom, target) => {
    const { start, facts, write } = await setUp(database)
    const running = start('--workers', '2')
    const url = await running.url()
    await running.prints(/2 workers are serving/)
    expect(running.stderr.match(/stays stale in the other workers/g)).toHaveLength(1)
    const [crashed, kept] = await workersAt(url, 2)
    process.kill(crashed, 'SIGKILL')
    await running.prints(/ended with SIGKILL/)
    expect(await read(`${url}/pid`)).toBe(String(kept))
    await running.prints(/has taken over/)
    const workers = await workersAt(url, 2)

    await fetch(`${url}/notes`, { method: 'POST' })
    const answers = Promise.all([read(`${url}/held`), read(`${url}/held`)])
    await expect.poll(() => facts('holds').length, PATIENT).toBe(3)
    process.kill(target(running.child), 'SIGTERM')
    // A connection that comes just as the last worker stops taking any gets no answer until the supervisor ends.
    await expect
      .poll(() => read(`${url}/pid`, AbortSignal.timeout(500)).catch(({ code }) => code), PATIENT)
      .toBe('ECONNREFUSED')
    write('go', '')
    expect([await answers, await running.ended, facts('ran').length]).toEqual([['Done', 'Done'], 0, 1])
    expect(workers.filter(isAlive)).toEqual([])
  })

  test('lets its workers finish and end when it is killed', async () => {
    const { start, facts, write } = await setUp(database)
    const running = start('--workers', '1')
    const answer = read(`${await running.url()}/held`)
    await expect.poll(() => facts('holds').length, PATIENT).toBe(1)
    running.child.kill('SIGKILL')
    await expect.poll(() => running.child.signalCode, PATIENT).toBe('SIGKILL')
    write('go', '')
    expect(await answer).toBe('Done')
    await expect.poll(() => isAlive(facts('holds')[0].pid), PATIENT).toBe(false)
  })

  test('reports once that the app cannot start, and refuses a count that is none', async () => {
    const { start, write } = await setUp()
    write('broken', '')
    const [broken, miscounted] = [start('--workers', '3'), start('--workers', '0')]
    expect([await broken.ended, await miscounted.ended]).toEqual([1, 1])
    expect(broken.stderr.match(/Error: The app is broken/g)).toHaveLength(1)
    expect(miscounted.stderr).toContain('Give a number from 1 to 256.')
  })
})
