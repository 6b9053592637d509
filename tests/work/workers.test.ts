// @module-tag slow
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { field, job } from 'purlin'
import { expect, test } from 'vitest'
import { newProject } from '../migrate/project.ts'
import { project } from '../support/cli.ts'
import { onEachDatabase } from '../support/databases.ts'

// Each run notes its start and its end in a file, which does not depend on the database under test.
const APP = `
import { appendFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { createApp, field, job } from 'purlin'

const note = (...facts) => appendFileSync('runs.log', JSON.stringify([process.pid, ...facts]) + '\\n')
export default createApp({
  jobs: [
    job('work', {
      payload: { ms: field.integer() },
      attempts: 2,
      backoff: 0.01,
      async run({ ms }, ctx) {
        note('start', ctx.id)
        if (ms < 0) throw new Error('Broken')
        await sleep(ctx.attempt === 1 ? ms : 0)
        note('end', ctx.id)
      },
    }),
  ],
})`
const Work = job('work', { payload: { ms: field.integer() }, run() {} })
const PATIENT = { timeout: 40_000 }

async function setUp(url) {
  const stored = await newProject(url)
  const app = stored.open([], { jobs: [Work] })
  await app.migrations.up()
  const folder = project({ 'app.ts': APP })
  const env = { DATABASE_URL: stored.url, PURLIN_SECRET: 's'.repeat(32), JOBS_LEASE: '2', JOBS_POLL: '0.05' }
  const log = join(folder.folder, 'runs.log')
  return {
    app,
    purlin: (...args) => folder.purlin(args, { env }),
    async worker() {
      const running = folder.launch(['jobs', 'work', '--concurrency', '3'], { env })
      await running.prints(/Working jobs/)
      return running
    },
    runs: () => (existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n').map(JSON.parse) : []),
  }
}

onEachDatabase('two worker processes', ({ url }) => {
  test('lose no job when one is killed, and never share one, even one that outlasts its lease', async () => {
    const { app, worker, runs } = await setUp(url)
    const workers = await Promise.all([worker(), worker()])
    const startsOf = (id) => runs().filter(([, what, job]) => what === 'start' && job === id)

    const long = await Work.enqueue(app, { ms: 7000 })
    await expect.poll(() => startsOf(long).length, PATIENT).toBe(1)
    const victim = workers.find(({ child }) => child.pid !== startsOf(long)[0][0])
    const ids = [long]
    for (let n = 0; n < 60; n++) ids.push(await Work.enqueue(app, { ms: 10 }))
    // Idle, the victim has had the time to take the long job over, had its lease not been renewed.
    await expect.poll(() => runs().some(([, what, id]) => what === 'end' && id === long), PATIENT).toBe(true)

    const cut = []
    for (let n = 0; n < 6; n++) cut.push(await Work.enqueue(app, { ms: 3000 }))
    await expect.poll(() => cut.flatMap(startsOf).length, PATIENT).toBe(6)
    process.kill(victim.child.pid, 'SIGKILL')
    await expect.poll(() => app.jobs.counts(), PATIENT).toEqual({ waiting: 0, running: 0, failed: 0 })

    const ended = runs().flatMap(([, what, id]) => (what === 'end' ? id : []))
    expect(ended.toSorted()).toEqual([...ids, ...cut].toSorted())
    expect(ids.map((id) => startsOf(id).length)).toEqual(ids.map(() => 1))
    const repeated = cut.map(startsOf).filter((starts) => starts.length > 1)
    expect(repeated.map((starts) => starts.map(([pid]) => pid === victim.child.pid))).toEqual(
      Array(3).fill([true, false]),
    )
  })
})

test('the commands work the queue, list what failed, and retry or discard it', async () => {
  const { app, purlin, worker, runs } = await setUp()
  for (let n = 0; n < 2; n++) await Work.enqueue(app, { ms: -1 })
  await Work.enqueue(app, { ms: 1000 })
  const running = await worker()
  await expect.poll(async () => (await app.jobs.counts()).failed, PATIENT).toBe(2)
  expect(await running.stop()).toBe(0)
  expect(runs().at(-1).slice(1)).toEqual(['end', '3'])

  expect((await purlin('jobs', 'status')).stdout).toMatch(
    /^0 waiting, 0 running, 2 failed\.\n.*work .*ms: -1 +Error: Broken/s,
  )
  expect(await purlin('jobs', 'discard', '1', '9')).toMatchObject({
    code: 1,
    stdout: 'Jobs removed: 1.\n',
    stderr: /: 9\./,
  })
  expect((await purlin('jobs', 'retry', '--all')).stdout).toBe('Jobs queued again: 1.\n')
  expect((await purlin('jobs', 'work', '--once')).stdout).toMatch(/Attempts made: [12]\./)
})
