import { inTime, openClient } from '../../storage/redis/client.ts'
import { redisSettings } from '../../storage/redis/settings.ts'
import { type App, runtimeOf } from '../app.ts'
import { usesBullmq } from '../redis.ts'
import type { Finding } from './finding.ts'

/** Looks at the server through a connection of its own, which writes nothing. */
export async function checkRedis(app: App): Promise<Finding[]> {
  const settings = redisSettings(app.env, app.root)
  if (!settings) return []
  const client = await openClient(settings)
  const info = await inTime(settings, client.info()).finally(() => client.disconnect())
  if (!usesBullmq(runtimeOf(app))) return []
  const findings: Finding[] = []
  // A volatile policy drops the keys that expire, and the lock of a running job is one.
  if (/^maxmemory_policy:(?!noeviction)/m.test(info)) {
    findings.push({
      code: 'redis_evicts_jobs',
      problem: `Redis at ${settings.address} drops keys when it is full, and it holds the jobs and their locks.`,
      fix: 'Set its maxmemory-policy to noeviction.',
    })
  }
  if (app.mode === 'production' && /^aof_enabled:0/m.test(info)) {
    findings.push({
      code: 'redis_forgets_jobs',
      problem: `If Redis at ${settings.address} crashes, it loses the jobs queued since its last snapshot.`,
      fix: 'Set appendonly to yes in its configuration.',
    })
  }
  return findings
}
