import type { App } from '../app/app.ts'
import { redisOf } from '../app/redis.ts'
import { PurlinError } from '../core/errors.ts'

export function refuseUnsharedDatabase({ database }: App): void {
  const inMemory = database.connections.all().find(({ settings }) => settings.location === ':memory:')
  if (!inMemory) return
  throw new PurlinError(
    'memory_database',
    `The database "${inMemory.name}" is in memory, so workers cannot share it.`,
    {
      fix: 'Give it the URL of a file or a server.',
    },
  )
}

/** Says what the processes of the app have in common, and warns of what they do not. */
export async function announceSharing(app: App, workers: number): Promise<void> {
  const redis = redisOf(app)
  // A Redis that is away has been logged, and does not stop the start.
  const link = await redis?.link().catch(() => undefined)
  if (redis && link) console.log(`Using Redis at ${redis.settings.address}, with the prefix ${link.prefix}.`)
  if (redis || app.options.cache || workers < 2) return
  console.warn(
    [
      `Warning: without REDIS_URL, each of the ${workers} workers has its own cache and its own counters.`,
      '- After a write, a cached query, fragment or value stays stale in the other workers until its ttl ends.',
      `- Rate limits and sign-in throttling let through up to ${workers} times as much.`,
      '- The progress of an import in the admin is known only to the worker that runs it.',
    ].join('\n'),
  )
}
