import { field, job, model, PermanentFailure, policy } from 'purlin'
import { auth, User } from 'purlin/auth'
import { describe, expect, test } from 'vitest'
import { newProject } from '../migrate/project.ts'
import { onEachDatabase } from '../support/databases.ts'
import { appWith, gate, recordingLogger } from '../web/support.ts'

const Note = model('note', { ownerId: field.integer() })
const NONE = { waiting: 0, running: 0, failed: 0 }
const aborted = ({ signal }) =>
  new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)))

onEachDatabase('jobs', ({ url }) => {
  const withJobs = (jobs, options) => appWith({ database: url, jobs, logger: recordingLogger(), ...options })

  test('a payload comes back as it was typed, and its secrets are stored encrypted', async () => {
    const got = []
    const payload = {
      at: field.instant(),
      big: field.bigint(),
      bytes: field.bytes(),
      text: field.text().default(' ship it 🚢 '),
      note: field.text().optional(),
      token: field.text().secret(),
    }
    const Work = job('work', { payload, run: (values) => got.push(values) })
    const app = await withJobs([Work])
    const values = {
      at: new Date(1_800_000_000_123),
      big: 2n ** 62n,
      bytes: new Uint8Array([0, 255]),
      token: 'hunter2',
    }
    await Work.enqueue(app, values)
    expect(JSON.stringify(await app.db.sql`select * from purlin_jobs`.all())).not.toContain('hunter2')
    await expect(Work.enqueue(app, { ...values, big: 'x' })).rejects.toThrow('The payload of "work" is not valid. big:')
    expect(await app.jobs.runDue()).toBe(1)
    expect(got).toEqual([{ ...values, text: ' ship it 🚢 ', note: null }])
    expect(await app.jobs.counts()).toEqual(NONE)
  })

  test('a job is stored with its transaction or not at all, on a second connection too', async () => {
    const Work = job('work', { run() {} })
    const Letter = model('letter', {}, { connection: 'archive' })
    const app = await withJobs([Work], { models: [Letter], connections: { archive: url, legacy: url } })
    for (const connection of ['main', 'archive']) {
      const failing = app.db.transaction(() => Work.enqueue(app).then(() => Promise.reject(new Error('No'))), {
        connection,
      })
      await expect(failing).rejects.toThrow('No')
      await app.db.transaction(() => Work.enqueue(app), { connection })
    }
    expect(await app.jobs.runDue()).toBe(2)
    await expect(app.db.transaction(() => Work.enqueue(app), { connection: 'legacy' })).rejects.toThrow(
      'db.afterCommit()',
    )
  })

  test('it waits for its delay, backs off, fails for good, and can be retried or discarded', async () => {
    const attempts = []
    let isBroken = true
    const run = (_payload, ctx) => attempts.push(ctx.attempt) && isBroken && Promise.reject(new Error('Broken\0\ud800'))
    const Work = job('work', { payload: { n: field.integer() }, attempts: 3, run })
    const app = await withJobs([Work])
    app.clock.set('2027-01-01T00:00:00Z')
    const id = await Work.enqueue(app, { n: 7 }, { delay: 60 })
    const runs = []
    for (const seconds of [59, 1, 8, 2, 26, 4, 9999]) {
      app.clock.advance({ seconds })
      runs.push(await app.jobs.runDue())
    }
    expect(runs).toEqual([0, 1, 0, 1, 0, 1, 0])
    expect(await app.jobs.failed()).toMatchObject([{ id, name: 'work', label: 'n: 7', attempts: 3, error: /Broken/ }])

    isBroken = false
    expect([await app.jobs.retry(id), await app.jobs.retry(id), await app.jobs.retry('x')]).toEqual([
      true,
      false,
      false,
    ])
    await app.jobs.runDue()
    expect(attempts).toEqual([1, 2, 3, 1])
    expect(await app.jobs.discard(await Work.enqueue(app, { n: 1 }, { at: new Date('2030-01-01') }))).toBe(true)
    expect(await app.jobs.counts()).toEqual(NONE)
  })

  test('a schedule fires once however many processes look, and missed times make one run', async () => {
    let [runs, now] = [0, new Date('2027-01-01T00:00:30Z')]
    const jobs = [job('tick', { schedule: '*/5 * * * *', run: () => runs++ })]
    const project = await newProject(url, { jobs, clock: { now: () => now }, pages: false })
    const apps = [project.open(), project.open(), project.open()]
    await apps[0].migrations.up()
    const counts = []
    for (const time of ['00:00:30', '00:04:59', '00:05:00', '00:05:01', '03:02:00', '03:05:00']) {
      now = new Date(`2027-01-01T${time}Z`)
      await Promise.all(apps.map((app) => app.jobs.runDue()))
      counts.push(runs)
    }
    expect(counts).toEqual([0, 0, 1, 1, 2, 3])
  })
})

test('it acts as the user who queued it, in their language, and not once they are disabled', async () => {
  const seen = []
  const Work = job('work', { run: async (_payload, ctx) => seen.push([await ctx.db(Note).count(), ctx.locale]) })
  const app = await appWith({
    ...{ modules: [auth()], models: [Note], jobs: [Work], languages: ['en', 'de'], logger: recordingLogger() },
    policies: [policy(Note, { read: (user) => ({ ownerId: user.id }), public: { read: { ownerId: 0 } } })],
  })
  const ann = await app.createUser({ email: 'ann@example.com' })
  await app.db(User).update(ann.id, { language: 'de' })
  await app.db(Note).createMany([{ ownerId: ann.id }, { ownerId: 99 }])
  await Work.enqueue({ db: app.dbAs(ann) })
  await Work.enqueue(app)
  await Work.enqueue(app, {}, { as: ann })
  await app.jobs.runDue()
  expect(seen).toEqual([
    [1, 'de'],
    [0, 'en'],
    [1, 'de'],
  ])

  await Work.enqueue(app, {}, { as: ann })
  await app.db(User).update(ann.id, { disabled: true })
  await app.jobs.runDue()
  expect(await app.jobs.failed()).toMatchObject([{ error: expect.stringContaining('deleted or disabled') }])
})

test('a time-out is a failed attempt, and a job that will not stop is not run beside itself', async () => {
  const held = gate()
  const Polite = job('polite', { timeout: 0.05, run: (_payload, ctx) => aborted(ctx) })
  const Deaf = job('deaf', { timeout: 0.05, run: () => held })
  const Hopeless = job('hopeless', { run: () => Promise.reject(new PermanentFailure('No such card.')) })
  const app = await appWith({
    jobs: [Polite, Deaf, Hopeless],
    config: { jobs: { lease: 0.5 } },
    logger: recordingLogger(),
  })
  for (const one of [Polite, Deaf, Hopeless]) await one.enqueue(app)
  await app.jobs.runDue()
  expect(await app.jobs.counts()).toEqual({ ...NONE, waiting: 1, failed: 2 })
  expect((await app.jobs.failed()).map(({ error }) => error)).toEqual([
    expect.stringContaining('No such card.'),
    expect.stringContaining('It did not stop, so it is not retried.'),
  ])
  held.open()
})

test('a serving app works its jobs, as many at once as configured, and lets them end before it closes', async () => {
  const [held, started, ended] = [gate(), [], []]
  const Work = job('work', { run: (_payload, { id }) => started.push(id) && held.then(() => ended.push(id)) })
  const project = await newProject(undefined, { jobs: [Work], pages: false })
  const app = project.open([], { config: { jobs: { concurrency: 2, poll: 60 } } })
  await app.migrations.up()
  await app.listen({ port: 0 })
  for (let n = 0; n < 3; n++) await Work.enqueue(app)
  await expect.poll(() => started).toEqual(['1', '2'])
  const closed = app.close()
  setImmediate(held.open)
  await closed
  expect(ended).toEqual(['1', '2'])
  expect(await project.open().jobs.counts()).toEqual({ ...NONE, waiting: 1 })
})

test('a job waits for a process that knows it, and outlives a change to its payload', async () => {
  const got = []
  const Old = job('work', { payload: { gone: field.text() }, run() {} })
  const New = job('work', { payload: { added: field.integer().default(1) }, run: (payload) => got.push(payload) })
  const project = await newProject(undefined, { pages: false })
  const old = project.open([], { jobs: [Old] })
  await old.migrations.up()
  await Old.enqueue(old, { gone: 'x' })
  expect(await project.open().jobs.runDue()).toBe(0)
  await project.open([], { jobs: [New] }).jobs.runDue()
  expect(got).toEqual([{ added: 1 }])
})

describe('a schedule in Europe/Berlin', () => {
  async function firings(schedule, from, hours) {
    const times = []
    const run = (_payload, ctx) => times.push(ctx.app.clock.now().toISOString().slice(8, 16))
    const app = await appWith({
      jobs: [job('tick', { schedule, timeZone: 'Europe/Berlin', run })],
      clock: { now: () => new Date(from) },
    })
    for (let step = 0; step < hours * 4; step++) {
      app.clock.advance({ minutes: 15 })
      await app.jobs.runDue()
    }
    return times
  }

  test('at 02:15 fires just after the gap in spring', async () => {
    expect(await firings('15 2 * * *', '2027-03-27T00:00Z', 52)).toEqual(['27T01:15', '28T01:00', '29T00:15'])
  })

  test('at 02:15 fires at the first of the two in autumn', async () => {
    expect(await firings('15 2 * * *', '2027-10-30T00:00Z', 52)).toEqual(['30T00:15', '31T00:15', '01T01:15'])
  })

  test.each(['03-28', '10-31'])('for every hour follows real time on %s', async (day) => {
    const hours = (await firings('30 * * * *', `2027-${day}T00:00Z`, 4)).map((time) => time.slice(3))
    expect(hours).toEqual(['00:30', '01:30', '02:30', '03:30'])
  })
})

test.each([
  [{ schedule: '61 * * * *' }, 'cannot be read'],
  [{ schedule: '* * * * * *' }, 'does not have five parts'],
  [{ schedule: '0 0 31 2 *' }, 'never comes'],
  [{ schedule: '@daily', timeZone: 'Berlin' }, 'is not a time zone'],
  [{ schedule: '@daily', payload: { id: field.integer() } }, 'cannot give it "id"'],
  [{ attempts: 0 }, 'whole number above zero'],
  [{ retries: 3 }, 'has no option "retries"'],
])('%j is refused', (options, message) => {
  expect(() => job('work', { run() {}, ...options })).toThrow(message)
})

test('a job must be listed, and be queued for a time that exists', async () => {
  const Work = job('work', { run() {} })
  await expect(Work.enqueue(await appWith({}))).rejects.toThrow('Add it to the jobs of createApp.')
  await expect(Work.enqueue(await appWith({ jobs: [Work] }), {}, { delay: '5m' })).rejects.toThrow('number of seconds')
})

test("a time that no database keeps is the application's mistake, not the visitor's", async () => {
  const Late = job('late', { run() {} })
  const app = await appWith({ jobs: [Late] })
  // The first is a moment in milliseconds, taken for seconds to wait.
  for (const when of [{ delay: Date.now() }, { at: new Date(-8e15) }])
    await expect(Late.enqueue(app, {}, when)).rejects.toMatchObject({ code: 'invalid_job' })
})
