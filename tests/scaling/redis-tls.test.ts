import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { job, rateLimit, route } from 'purlin'
import { beforeAll, describe, expect, test } from 'vitest'
import { freePort } from '../sql/servers.ts'
import { findProgram } from '../support/programs.ts'
import { hasRedisServer, ownRedis } from '../support/redis.ts'
import { appWith, members, recordingLogger, scratchFolders, statusOf } from '../web/support.ts'

const folderWith = scratchFolders()

describe.runIf(hasRedisServer && findProgram('openssl'))('Redis over TLS', () => {
  let root

  beforeAll(() => {
    root = folderWith()
    for (const name of ['server', 'client']) {
      const make = `req -x509 -newkey rsa:2048 -nodes -keyout ${name}.key -out ${name}.crt -subj /CN=${name} -addext subjectAltName=IP:127.0.0.1`
      execFileSync(findProgram('openssl'), make.split(' '), { cwd: root, stdio: 'pipe' })
    }
  })

  /** A server that speaks nothing but TLS. */
  async function secureRedis(asksClients = 'no') {
    const port = await freePort()
    const server = await ownRedis(
      ...['--port', 0, '--tls-port', port, '--tls-auth-clients', asksClients, '--requirepass', 'p@ss'],
      ...['--tls-cert-file', join(root, 'server.crt'), '--tls-key-file', join(root, 'server.key')],
      ...['--tls-ca-cert-file', join(root, 'client.crt')],
    )
    return { ...server, url: `rediss://:p%40ss@127.0.0.1:${port}/1` }
  }

  /** The count of a first hit, or why there is none. */
  async function hit(REDIS_URL) {
    const app = await appWith({ root, env: { REDIS_URL, REDIS_TIMEOUT: '60' }, logger: recordingLogger() })
    return app.cache.count('hits', { per: 600, by: 0 }).then(() => 'counted', String)
  }

  test('serves the cache, sessions, limits and jobs, and again after a restart', async () => {
    const [redis, ran] = [await secureRedis(), []]
    const Work = job('work', { run: (_payload, { id }) => ran.push(id) })
    const app = await appWith({
      ...{ root, jobs: [Work], modules: [members], logger: recordingLogger() },
      routes: [route('/once', { filters: [rateLimit({ limit: 1, per: 600 })], get: () => 'Once' })],
      env: { REDIS_URL: `${redis.url}?tlsCa=server.crt`, REDIS_TIMEOUT: '60', JOBS_QUEUE: 'bullmq' },
    })
    async function useAll() {
      const large = 'x'.repeat(3_000_000)
      await app.cache.set('key', large, { ttl: 600 })
      expect((await app.cache.get('key')) === large).toBe(true)
      const client = app.client()
      await client.post('/login')
      const statuses = []
      for (const path of ['/me', '/once', '/once']) statuses.push(await statusOf(client.get(path)))
      expect(statuses).toEqual([200, 200, 429])
      const id = await Work.enqueue(app)
      await app.jobs.runDue()
      expect(ran.splice(0)).toEqual([id])
    }
    await useAll()
    expect((await app.check()).filter(({ code }) => code.startsWith('redis'))).toEqual([])
    await redis.kill()
    expect(await statusOf(app.fetch('/once'))).toBe(503)
    await redis.start()
    await expect.poll(() => app.cache.count('hits', { per: 1 })).toBeDefined()
    await useAll()
  })

  test('refuses a certificate of another authority or for another name, unless told not to verify', async () => {
    const { url } = await secureRedis()
    expect(await hit(url)).toMatch(/self.signed certificate.*Add \?tlsCa=/)
    expect(await hit(`${url}?tlsCa=client.crt`)).toMatch(/self.signed certificate/)
    expect(await hit(`${url.replace('127.0.0.1', 'localhost')}?tlsCa=server.crt`)).toContain('does not match')
    expect(await hit(url.replace('rediss', 'redis'))).toContain('cannot be used')
    expect(await hit(`${url}?tls=unverified`)).toBe('counted')
  })

  test('shows a certificate of its own to a server that asks for one, as Redis does by default', async () => {
    const { url } = await secureRedis('yes')
    expect(await hit(`${url}?tlsCa=server.crt`)).toContain('cannot be used')
    expect(await hit(`${url}?tlsCa=server.crt&tlsCert=client.crt&tlsKey=client.key`)).toBe('counted')
  })
})
