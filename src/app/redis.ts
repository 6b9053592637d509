import { createHash } from 'node:crypto'
import type { Redis } from 'ioredis'
import { PurlinError } from '../core/errors.ts'
import { Keyring } from '../core/keyring.ts'
import { loggerWith } from '../core/logger.ts'
import { BullQueue, loadBullmq } from '../jobs/bullmq/queue.ts'
import type { JobBroker } from '../jobs/store.ts'
import { MAIN_CONNECTION } from '../sql/connections.ts'
import { dropTaggedEntries } from '../storage/redis/cache.ts'
import { loadIoredis } from '../storage/redis/client.ts'
import { RedisConnection } from '../storage/redis/connection.ts'
import { redisSettings } from '../storage/redis/settings.ts'
import { tlsOptionsOf } from '../storage/redis/tls.ts'
import type { App } from './app.ts'
import { tenantOf } from './built-in-module.ts'
import { JobsConfig } from './config/built-in.ts'
import type { Runtime } from './runtime.ts'
import { formerSecrets } from './secret.ts'

/** Each secret points to the app's prefix, so a new secret finds it through a former one. */
const FIND_PREFIX = `
local prefix
for _, key in ipairs(KEYS) do prefix = prefix or redis.call('get', key) end
prefix = prefix or ARGV[1]
for _, key in ipairs(KEYS) do
  if redis.call('exists', key) == 0 then redis.call('set', key, prefix) end
end
return prefix`

// Not a part of Runtime, whose declarations must compile where ioredis is not installed.
const connections = new WeakMap<App, RedisConnection>()

/** The app's Redis, if it has `REDIS_URL`. */
export function redisOf(app: App): RedisConnection | undefined {
  const settings = !connections.has(app) && redisSettings(app.env, app.root)
  if (settings) {
    const prepare = async (client: Redis): Promise<string> => {
      const prefix = settings.prefix ?? (await ownPrefix(app, client))
      await dropTaggedEntries({ client, prefix })
      return prefix
    }
    connections.set(app, new RedisConnection(settings, loggerWith({ category: 'redis' }, app.logger), prepare))
  }
  return connections.get(app)
}

export async function closeRedis(app: App): Promise<void> {
  await connections.get(app)?.close()
}

/** All processes of an app have the same secret and database name, though each may reach the server by another address. */
async function ownPrefix(app: App, client: Redis): Promise<string> {
  const { location, root, tablePrefix } = app.database.connections.get(MAIN_CONNECTION).settings
  const database = /^\/\/[^/]*\/([^/]*)$/.exec(location)?.[1] ?? [root, location]
  const identity = JSON.stringify([database, tablePrefix, tenantOf(app.modules)?.name])
  const names = [app.keyring, ...formerSecrets(app.env).map((secret) => new Keyring(secret))].map(
    (keyring) => `purlin-${createHash('sha256').update(keyring.sign('redis', identity)).digest('hex').slice(0, 16)}`,
  )
  return String(await client.eval(FIND_PREFIX, names.length, ...names.map((name) => `${name}:prefix`), `${names[0]}`))
}

/** A test app has no `REDIS_URL` unless it is given one, and then keeps its jobs in the database. */
export function usesBullmq({ app, configuration }: Runtime): boolean {
  if (configuration.valuesOf(JobsConfig).queue !== 'bullmq') return false
  if (app.env.REDIS_URL || app.mode === 'test') return Boolean(app.env.REDIS_URL)
  throw new PurlinError('missing_setting', 'Jobs are to run on BullMQ, but REDIS_URL is not set.', {
    fix: 'Set it, or set JOBS_QUEUE=database.',
  })
}

export function brokerOf(runtime: Runtime): JobBroker | undefined {
  const redis = usesBullmq(runtime) && redisOf(runtime.app)
  return redis ? new BullQueue(redis, runtime) : undefined
}

/** Redis itself may be away at the start, but its settings must be sound and its packages there. */
export async function assertRedisConfigured(runtime: Runtime): Promise<void> {
  const settings = redisSettings(runtime.app.env, runtime.app.root)
  if (settings) {
    tlsOptionsOf(settings)
    await loadIoredis()
  }
  if (usesBullmq(runtime)) await loadBullmq()
}
