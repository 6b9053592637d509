import type { CacheEntry, CacheStore, Count } from '../cache-store.ts'
import type { Link, RedisConnection } from './connection.ts'

/** A larger value would hold up every other command on the connection. */
const LARGEST_ENTRY = 16_000_000

// One hash holds the version, each tag's last invalidation, and the floor beneath which every tagged entry is stale.
// Should it be lost, it starts again from the time in microseconds, which is above any version that it has given.
const VERSION = `
local version = tonumber(redis.call('hget', KEYS[1], 'version'))
local function now()
  local time = redis.call('time')
  return time[1] * 1000000 + time[2]
end
local function raise(fields)
  -- A full Redis lets a script write once it has deleted something, and an invalidation must not be refused.
  redis.call('hdel', KEYS[1], 'version')
  version = math.max((version or 0) + 1, now())
  redis.call('hset', KEYS[1], 'version', version)
  for _, field in ipairs(fields) do redis.call('hset', KEYS[1], field, version) end
end
if not version then raise({ 'floor' }) end
`
const INVALIDATE = `${VERSION} raise(ARGV)`
const CURRENT_VERSION = `${VERSION} return version`

const GET = `
local entry = redis.call('hmget', KEYS[2], 'bytes', 'tags', 'version')
if not entry[1] then return false end
local made = tonumber(entry[3])
for index, tag in ipairs(cjson.decode(entry[2])) do
  if index == 1 and (tonumber(redis.call('hget', KEYS[1], 'floor')) or math.huge) > made then return false end
  if (tonumber(redis.call('hget', KEYS[1], 'tag ' .. tag)) or 0) > made then return false end
end
return entry`

const SET = `
redis.call('hset', KEYS[1], 'bytes', ARGV[1], 'tags', ARGV[2], 'version', ARGV[3])
redis.call('pexpire', KEYS[1], ARGV[4])`

const INCREMENT = `
local count = redis.call('incrbyfloat', KEYS[1], ARGV[1])
if redis.call('pttl', KEYS[1]) < 0 then redis.call('pexpire', KEYS[1], ARGV[2]) end
return { count, redis.call('pttl', KEYS[1]) }`

function milliseconds(seconds: number): number {
  return Math.min(Math.ceil(seconds * 1000), Number.MAX_SAFE_INTEGER)
}

/** For each new connection: writes may have gone untold meanwhile, or Redis have come back with an older snapshot. */
export async function dropTaggedEntries({ client, prefix }: Link): Promise<void> {
  await client.eval(INVALIDATE, 1, `${prefix}:versions`, 'floor')
}

/** Keeps values and counters in Redis, where every process of the app finds them. */
export class RedisCache implements CacheStore {
  readonly #redis: RedisConnection

  constructor(redis: RedisConnection) {
    this.#redis = redis
  }

  async get(key: string): Promise<CacheEntry | undefined> {
    const found = await this.#redis.use(({ client, prefix }) =>
      client.callBuffer('eval', GET, 2, `${prefix}:versions`, `${prefix}:cache:${key}`),
    )
    if (!found) return undefined
    const [bytes, tags, version] = found as [Buffer, Buffer, Buffer]
    return { bytes, tags: JSON.parse(String(tags)), version: Number(String(version)) }
  }

  async set(key: string, { bytes, tags, version }: CacheEntry, ttl: number): Promise<void> {
    await this.#redis.use<unknown>(({ client, prefix }) => {
      const place = `${prefix}:cache:${key}`
      if (bytes.length > LARGEST_ENTRY) return client.del(place)
      return client.eval(SET, 1, place, Buffer.from(bytes), JSON.stringify(tags), version, milliseconds(ttl))
    })
  }

  async delete(key: string): Promise<void> {
    await this.#redis.use(({ client, prefix }) => client.del(`${prefix}:cache:${key}`, `${prefix}:count:${key}`))
  }

  async version(): Promise<number> {
    return Number(await this.#redis.use(({ client, prefix }) => client.eval(CURRENT_VERSION, 1, `${prefix}:versions`)))
  }

  async invalidate(tags: readonly string[]): Promise<void> {
    const fields = tags.map((tag) => `tag ${tag}`)
    await this.#redis.use(({ client, prefix }) => client.eval(INVALIDATE, 1, `${prefix}:versions`, ...fields))
  }

  async increment(key: string, window: number, by: number): Promise<Count> {
    const [count, left] = (await this.#redis.use(({ client, prefix }) =>
      client.eval(INCREMENT, 1, `${prefix}:count:${key}`, by, milliseconds(window)),
    )) as [string, number]
    return { count: Number(count), resetsIn: left / 1000 }
  }
}
