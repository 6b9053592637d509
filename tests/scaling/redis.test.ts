import { createApp, field, job, model } from 'purlin'
import { describe, expect, onTestFinished, test } from 'vitest'
import { newProject } from '../migrate/project.ts'
import { hasRedisServer, ownRedis } from '../support/redis.ts'
import { appWith, members, recordingLogger } from '../web/support.ts'

const [OLD, NEW] = ['o'.repeat(32), 'n'.repeat(32)]

test.each([
  [{ REDIS_URL: 'localhost:6379' }, 'Write it like redis://'],
  [{ REDIS_URL: 'redis://:hunter2@127.0.0.1/first' }, 'Write it like redis://'],
  [{ REDIS_URL: 'redis://:hunter2%@127.0.0.1' }, 'percent-encode the password'],
  [{ REDIS_URL: 'redis://127.0.0.1', REDIS_PREFIX: 'a:b' }, 'REDIS_PREFIX cannot be "a:b"'],
  [{ REDIS_URL: 'redis://127.0.0.1', REDIS_TIMEOUT: '2s' }, 'Give seconds'],
  [{ REDIS_URL: 'redis://127.0.0.1?tlsCa=ca.pem' }, 'After rediss://, it takes'],
  [{ REDIS_URL: 'rediss://127.0.0.1?password=hunter2' }, 'After rediss://, it takes'],
  [{ REDIS_URL: 'rediss://127.0.0.1?tls=off' }, 'cannot have tls=off'],
  [{ REDIS_URL: 'rediss://127.0.0.1?tls=unverified&tlsCa=ca.pem' }, 'without a tlsCa'],
  [{ REDIS_URL: 'rediss://127.0.0.1?tlsCert=own.pem' }, 'Give both'],
  [{ REDIS_URL: 'rediss://127.0.0.1?tlsCa=missing.pem' }, 'missing.pem, which cannot be read'],
  [{ JOBS_QUEUE: 'bullmq' }, 'REDIS_URL is not set'],
])('%j stops the start', async (env, message) => {
  const app = createApp({ env, database: 'sqlite::memory:', pages: false })
  onTestFinished(() => app.close())
  const error = await app.ready().catch(String)
  expect([error.includes(message), error.includes('hunter2')]).toEqual([true, false])
})

describe.runIf(hasRedisServer)('with a Redis of its own', () => {
  test('apps share nothing unless their secret and database are the same, and a new secret loses nothing', async () => {
    const { url } = await ownRedis()
    const Work = job('work', { run() {} })
    const env = { REDIS_URL: url, JOBS_QUEUE: 'bullmq' }
    const options = { jobs: [Work], modules: [members], pages: false, env, secret: OLD }
    const [shop, blog] = [await newProject(undefined, options), await newProject(undefined, options)]
    for (const project of [shop, blog]) await project.open().migrations.up()
    const first = shop.open()
    await first.cache.set('key', 'value', { ttl: 600 })
    await first.cache.count('hits', { per: 600 })
    await Work.enqueue(first)
    const [cookie] = (await first.fetch('/login', { method: 'POST' })).headers.getSetCookie()[0].split(';')
    const seenBy = async (app) => [
      await app.cache.get('key'),
      (await app.cache.count('hits', { per: 600, by: 0 })).count,
      (await app.jobs.counts()).waiting,
      (await app.fetch('/me', { headers: { cookie } })).ok,
    ]
    for (const stranger of [blog.open(), shop.open([], { secret: 'x'.repeat(32) })])
      expect(await seenBy(stranger)).toEqual([undefined, 0, 0, false])
    const rotating = shop.open([], { secret: NEW, env: { ...env, PURLIN_FORMER_SECRETS: OLD } })
    for (const same of [shop.open(), rotating, shop.open([], { secret: NEW })])
      expect(await seenBy(same)).toEqual(['value', 1, 1, true])
  })

  test('a write drops what was cached, though Redis is full or has lost its note of the versions', async () => {
    const redis = await ownRedis()
    const Note = model('note', { text: field.text() }, { cache: 600 })
    const env = { REDIS_URL: redis.url, REDIS_PREFIX: 'app' }
    const notes = (await appWith({ models: [Note], env })).db(Note)
    expect(await notes.all()).toHaveLength(0)
    await redis.call('config', 'set', 'maxmemory', '1')
    await notes.create({ text: 'One' })
    await redis.call('config', 'set', 'maxmemory', '0')
    expect(await notes.all()).toHaveLength(1)
    await notes.create({ text: 'Two' })
    await redis.call('del', 'app:versions')
    expect(await notes.all()).toHaveLength(2)
  })

  test.each(['maxmemory', 'min-replicas-to-write'])('a job that %s keeps out waits in the table', async (setting) => {
    const [redis, ran] = [await ownRedis(), []]
    const Work = job('work', { run: (_payload, { id }) => ran.push(id) })
    const env = { REDIS_URL: redis.url, JOBS_QUEUE: 'bullmq' }
    const app = await appWith({ jobs: [Work], env, logger: recordingLogger() })
    const ids = [await Work.enqueue(app)]
    await redis.call('config', 'set', setting, '1')
    ids.push(await Work.enqueue(app))
    await redis.call('config', 'set', setting, '0')
    await expect.poll(() => app.jobs.runDue().then(() => ran)).toEqual(ids)
  })

  test('a wrong password or database number is named, and no password is logged', async () => {
    const { url } = await ownRedis('--requirepass', 'right')
    for (const [wrong, reason] of [
      [url.replace('//', '//:hunter2@'), 'WRONGPASS'],
      [`${url.replace('//', '//:right@')}/99`, 'out of range'],
    ]) {
      const logger = recordingLogger()
      const app = await appWith({ env: { REDIS_URL: wrong }, logger })
      await expect(app.cache.count('hits', { per: 1 })).rejects.toThrow(reason)
      expect(logger.lines.map(({ err }) => [err.code, err.cause, /hunter2|:right/.test(err.message)])).toEqual([
        ['redis_unavailable', undefined, false],
      ])
    }
  })

  test('check finds a Redis that is away or may lose jobs, and writes nothing to it', async () => {
    const redis = await ownRedis('--maxmemory-policy', 'allkeys-lru')
    const project = await newProject(undefined, { pages: false, secret: OLD })
    await project.open().migrations.up()
    async function findings(env) {
      const found = await project.open([], { env: { REDIS_URL: redis.url, ...env } }).check({ production: true })
      return found.map(({ code }) => code).filter((code) => code.startsWith('redis'))
    }
    expect(await findings({})).toEqual([])
    expect(await findings({ JOBS_QUEUE: 'bullmq' })).toEqual(['redis_evicts_jobs', 'redis_forgets_jobs'])
    for (const [policy, found] of Object.entries({ 'volatile-lru': true, noeviction: false })) {
      await redis.call('config', 'set', 'maxmemory-policy', policy)
      expect((await findings({ JOBS_QUEUE: 'bullmq' })).includes('redis_evicts_jobs')).toBe(found)
    }
    expect(await redis.call('dbsize')).toBe(0)
    await redis.kill()
    expect(await findings({})).toEqual(['redis_unavailable'])
  })
})
