import { field, job, model, rateLimit, route } from 'purlin'
import { describe, expect, test } from 'vitest'
import { hasRedisServer, ownRedis } from '../support/redis.ts'
import { appWith, gate, members, recordingLogger, statusOf, textOf } from '../web/support.ts'

const PATIENT = { timeout: 30_000 }
const Note = model('note', { text: field.text() }, { cache: 600 })

async function setUp() {
  const redis = await ownRedis('--appendonly', 'yes', '--appendfsync', 'always')
  const [ran, held, logger] = [[], gate(), recordingLogger()]
  const Work = job('work', { run: (_payload, { id }) => ran.push(id) })
  const Slow = job('slow', { run: () => held })
  const app = await appWith({
    ...{ models: [Note], jobs: [Work, Slow], modules: [members], logger },
    env: { REDIS_URL: redis.url, JOBS_QUEUE: 'bullmq', JOBS_POLL: '0.05', JOBS_LEASE: '2' },
    routes: [
      route('/limited', { filters: [rateLimit({ limit: 1000, per: 600 })], get: (ctx) => ctx.text('Fine') }),
      route('/notes', { get: async (ctx) => ctx.text(String((await ctx.app.db(Note).all()).length)) }),
    ],
  })
  await app.jobs.work()
  return { redis, app, logger, ran, held, Work, Slow }
}

describe.runIf(hasRedisServer).each([
  { fault: 'is killed', begin: (redis) => redis.kill(), end: (redis) => redis.start() },
  { fault: 'hangs', begin: (redis) => redis.freeze(), end: (redis) => redis.thaw() },
])('when Redis $fault', ({ begin, end }) => {
  test('what needs it answers 503, the rest goes on, and afterwards nothing is stale or lost', async () => {
    const { redis, app, logger, ran, held, Work, Slow } = await setUp()
    const [member, guest] = [app.client(), app.client()]
    await member.post('/login')
    expect(await textOf(guest.get('/notes'))).toBe('0')
    await Slow.enqueue(app)
    await expect.poll(async () => (await app.jobs.counts()).running, PATIENT).toBe(1)

    await begin(redis)
    const refused = [await member.get('/me'), await guest.get('/limited'), await guest.post('/login')]
    expect(refused.map(({ status }) => status)).toEqual([503, 503, 503])
    expect(await refused[0].text()).toContain(`Redis at ${new URL(redis.url).host} cannot be used`)
    const health = await guest.get('/health')
    expect([health.status, (await health.json()).checks]).toEqual([503, { database: 'ok', redis: 'failed' }])
    await app.db(Note).create({ text: 'Written meanwhile' })
    expect(await textOf(guest.get('/notes'))).toBe('1')
    const queued = [await Work.enqueue(app), await app.db.transaction(() => Work.enqueue(app))]
    held.open()

    await end(redis)
    await expect.poll(() => statusOf(member.get('/me')), PATIENT).toBe(200)
    expect([await textOf(guest.get('/limited')), await textOf(guest.get('/notes'))]).toEqual(['Fine', '1'])
    await expect.poll(() => app.jobs.counts(), PATIENT).toEqual({ waiting: 0, running: 0, failed: 0 })
    expect(await statusOf(guest.get('/health'))).toBe(200)
    expect(ran).toEqual(queued)
    const news = logger.lines.flatMap(({ text }) => /is away|is back/.exec(text) ?? [])
    expect(news).toEqual(['is away', 'is back'])
  })

  test('the app still closes', async () => {
    const { redis, app, Work } = await setUp()
    await Work.enqueue(app)
    await begin(redis)
    await expect(app.close()).resolves.toBeUndefined()
  })
})

test.runIf(hasRedisServer)('an app starts without Redis, and takes to it when it comes', async () => {
  const redis = await ownRedis()
  await redis.kill()
  const app = await appWith({ modules: [members], env: { REDIS_URL: redis.url }, logger: recordingLogger() })
  expect(await statusOf(app.client().post('/login'))).toBe(503)
  await redis.start()
  await expect.poll(() => textOf(app.client().post('/login', { follow: true })), PATIENT).toBe('User 1')
})
