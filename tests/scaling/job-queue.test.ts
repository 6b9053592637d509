import { field, job, model, PermanentFailure } from 'purlin'
import { describe, expect, test } from 'vitest'
import { runtimeOf } from '../../src/app/app.ts'
import { newProject } from '../migrate/project.ts'
import { databases } from '../support/databases.ts'
import { redisUrl, scratchPrefixes, withRedis } from '../support/redis.ts'
import { appWith, gate, members, recordingLogger } from '../web/support.ts'

const scratch = scratchPrefixes()
const onBullmq = () => ({ ...scratch(), JOBS_QUEUE: 'bullmq' })
const QUEUES = [
  ...databases.map(({ name, url }) => ({ name, url, env: () => ({}) })),
  ...(redisUrl ? databases.map(({ name, url }) => ({ name: `BullMQ beside ${name}`, url, env: onBullmq })) : []),
]
const NONE = { waiting: 0, running: 0, failed: 0 }
const PATIENT = { timeout: 30_000 }

describe.each(QUEUES)('a job queue on $name', ({ url, env }) => {
  const withJobs = (jobs, options) =>
    appWith({ database: url, jobs, env: env(), logger: recordingLogger(), ...options })

  async function processes(jobs) {
    const shared = { env: env(), secret: 's'.repeat(32), pages: false, logger: recordingLogger() }
    const project = await newProject(url, { ...shared, jobs, config: { jobs: { poll: 0.02, lease: 2 } } })
    await project.open().migrations.up()
    return project
  }

  test('a job gets its payload, its id and its user, and is stored with its transaction or not at all', async () => {
    const got = []
    const payload = { at: field.instant(), token: field.text().secret() }
    const Work = job('work', {
      payload,
      run: async (values, ctx) => got.push([ctx.id, values, (await ctx.visitor()).id]),
    })
    const Letter = model('letter', {}, { connection: 'archive' })
    const app = await withJobs([Work], { modules: [members], models: [Letter], connections: { archive: url } })
    const values = { at: new Date(1_800_000_000_123), token: 'hunter2' }
    const enqueue = () => Work.enqueue(app, values, { as: { id: 2 } })
    const ids = [await enqueue()]
    for (const connection of ['main', 'archive']) {
      const failing = app.db.transaction(() => enqueue().then(() => Promise.reject(new Error('No'))), { connection })
      await expect(failing).rejects.toThrow('No')
      ids.push(await app.db.transaction(enqueue, { connection }))
    }
    expect(await app.jobs.counts()).toEqual({ ...NONE, waiting: 3 })
    expect(await app.jobs.runDue()).toBe(3)
    expect(got.toSorted()).toEqual(ids.toSorted().map((id) => [id, values, 2]))
    expect(await app.jobs.counts()).toEqual(NONE)
  })

  test('a job waits for its time, is tried again, fails for good, and can be retried or discarded', async () => {
    const attempts = []
    const run = (_payload, ctx) => attempts.push(ctx.attempt) && Promise.reject(new Error('Broken'))
    const Work = job('work', { payload: { n: field.integer() }, attempts: 2, backoff: 0.01, run })
    const Hopeless = job('hopeless', { run: () => Promise.reject(new PermanentFailure('No such card.')) })
    const app = await withJobs([Work, Hopeless])
    const failures = async () => (await app.jobs.runDue().then(() => app.jobs.counts())).failed
    const later = await app.db.transaction(() => Work.enqueue(app, { n: 1 }, { at: new Date('9999-01-01') }))
    const id = await Work.enqueue(app, { n: 7 }, { delay: 0.05 })
    await expect.poll(failures, PATIENT).toBe(1)
    const error = expect.stringContaining('Broken')
    expect(await app.jobs.failed()).toEqual([
      { id, name: 'work', label: 'n: 7', attempts: 2, error, failedAt: expect.any(Date) },
    ])

    const retried = []
    for (const one of [id, id, later, 'meta', 'wait', '']) retried.push(await app.jobs.retry(one))
    expect(retried).toEqual([true, false, false, false, false, false])
    await expect.poll(failures, PATIENT).toBe(1)
    expect(attempts).toEqual([1, 2, 1, 2])

    const hopeless = await Hopeless.enqueue(app)
    expect(await failures()).toBe(2)
    expect(await app.jobs.failed({ limit: 1 })).toMatchObject([{ id: hopeless, attempts: 1 }])
    const untouched = await app.db.transaction(() => Hopeless.enqueue(app))
    const discarded = []
    for (const one of [id, later, hopeless, untouched, id, 'meta']) discarded.push(await app.jobs.discard(one))
    expect(discarded).toEqual([true, true, true, true, false, false])
    expect(await app.jobs.counts()).toEqual(NONE)
  })

  test('a backoff without end leaves the job waiting', async () => {
    const Work = job('work', { backoff: () => Number.POSITIVE_INFINITY, run: () => Promise.reject(new Error('No')) })
    const app = await withJobs([Work])
    await Work.enqueue(app)
    expect([await app.jobs.runDue(), await app.jobs.counts()]).toEqual([1, { ...NONE, waiting: 1 }])
  })

  test('workers run each job once, and leave alone one that is running or that they do not know', async () => {
    const [held, ran] = [gate(), []]
    const Work = job('work', { run: (_payload, { id }) => ran.push(id) })
    const Slow = job('slow', { run: (_payload, { id }) => ran.push(id) && held })
    const Newer = job('newer', { run() {} })
    const project = await processes([Work, Slow])
    const app = project.open([], { jobs: [Work, Slow, Newer] })
    await Promise.all([project.open().jobs.work(), project.open().jobs.work()])
    await Newer.enqueue(app)
    const ids = [await Slow.enqueue(app)]
    await app.db.transaction(async () => {
      for (let n = 0; n < 20; n++) ids.push(await Work.enqueue(app))
    })
    await expect.poll(() => project.open().jobs.counts(), PATIENT).toEqual({ ...NONE, waiting: 1, running: 1 })
    expect(await app.jobs.discard(ids[0])).toBe(false)
    held.open()
    expect(ran.toSorted()).toEqual(ids.toSorted())
  })
})

// A claim is what a worker holds, so dropping one is the death of a worker, without the wait for a process.
describe.each([QUEUES[0], ...QUEUES.filter(({ env }) => env === onBullmq).slice(0, 1)])(
  'a claim on $name',
  ({ env }) => {
    async function setUp(options) {
      const Work = job('work', { attempts: 2, run() {}, ...options })
      const app = await appWith({ jobs: [Work], env: env(), logger: recordingLogger() })
      await Work.enqueue(app)
      async function claim() {
        const demand = { jobs: new Map([['work', Work]]), lease: 0.5, room: () => 1 }
        for (const source of runtimeOf(app).jobs.sources)
          for await (const one of source.claims(demand)) if (one) return one
      }
      return { app, claim }
    }

    test('that is given back costs no attempt, one that lapses does, and the last to lapse fails the job', async () => {
      const { app, claim } = await setUp()
      await (await claim()).release()
      const first = await claim()
      let second
      await expect.poll(async () => (second ??= await claim()), PATIENT).toBeDefined()
      expect([first.row.attempts, second.row.attempts, await first.renew()]).toEqual([1, 2, false])
      await first.succeed()
      await expect
        .poll(async () => (await claim()) ?? app.jobs.failed(), PATIENT)
        .toMatchObject([{ attempts: 2, error: expect.stringContaining('The worker died') }])
    })
  },
)

test.runIf(redisUrl)('on BullMQ, jobs from before the switch move to Redis, with their secrets sealed', async () => {
  const got = []
  const Work = job('work', { payload: { token: field.text().secret() }, run: ({ token }) => got.push(token) })
  const project = await newProject(undefined, { jobs: [Work], secret: 's'.repeat(32), pages: false })
  const before = project.open()
  await before.migrations.up()
  await Work.enqueue(before, { token: 'due' })
  await Work.enqueue(before, { token: 'hunter2' }, { delay: 3600 })
  const env = onBullmq()
  const app = project.open([], { env })
  await app.jobs.runDue()
  expect([got, await before.jobs.counts(), await app.jobs.counts()]).toEqual([['due'], NONE, { ...NONE, waiting: 1 }])
  const stored = await withRedis(redisUrl, async (client) => {
    const [id] = await client.zrange(`${env.REDIS_PREFIX}:jobs:work:delayed`, 0, -1)
    return client.hget(`${env.REDIS_PREFIX}:jobs:work:${id}`, 'data')
  })
  expect([stored.includes('sealed'), stored.includes('hunter2')]).toEqual([true, false])
})

test.runIf(redisUrl)('on BullMQ, a job is locked for one and a half leases, as in the table', async () => {
  const env = onBullmq()
  let left
  const lockOf = (id) => `${env.REDIS_PREFIX}:jobs:work:${encodeURIComponent(id)}:lock`
  const run = async (_payload, { id }) => (left = await withRedis(redisUrl, (client) => client.ttl(lockOf(id))))
  const Work = job('work', { run })
  const app = await appWith({ jobs: [Work], env, config: { jobs: { lease: 10_000 } } })
  await Work.enqueue(app)
  await app.jobs.runDue()
  expect(Math.round(left / 1000)).toBe(15)
})
