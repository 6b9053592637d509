import { randomToken } from '../../core/random.ts'
import type { RedisConnection } from '../../storage/redis/connection.ts'
import type { AppServices } from '../../work/app-services.ts'
import type { SessionChanges, SessionRecord, SessionStore } from './store.ts'
import { hashToken } from './token-hash.ts'

/** Only a new session comes with `createdAt`, so a change cannot bring back one that has ended. */
const WRITE = `
if ARGV[2] ~= 'createdAt' and redis.call('exists', KEYS[1]) == 0 then return 0 end
redis.call('hset', KEYS[1], unpack(ARGV, 2))
redis.call('pexpire', KEYS[1], ARGV[1])
return 1`

/** Keeps each session in Redis until it expires, under a hash of its id. */
export function redisSessions(redis: RedisConnection): SessionStore {
  const keyOf = (prefix: string, token: string) => `${prefix}:session:${hashToken(token)}`

  async function write(token: string, values: SessionChanges & Partial<SessionRecord>, { clock }: AppServices) {
    const { createdAt, expiresAt, data } = values
    const fields = [
      ...(createdAt ? ['createdAt', createdAt.getTime()] : []),
      ...['expiresAt', expiresAt.getTime()],
      ...(data === undefined ? [] : ['data', data]),
    ]
    const life = Math.max(1, expiresAt.getTime() - clock.now().getTime())
    return (await redis.use(({ client, prefix }) => client.eval(WRITE, 1, keyOf(prefix, token), life, ...fields))) === 1
  }

  return {
    async load(token) {
      const [data, createdAt, expiresAt] = await redis.use(({ client, prefix }) =>
        client.hmget(keyOf(prefix, token), 'data', 'createdAt', 'expiresAt'),
      )
      if (typeof data !== 'string') return undefined
      return { data, createdAt: new Date(Number(createdAt)), expiresAt: new Date(Number(expiresAt)) }
    },
    async create(record, app) {
      const token = randomToken()
      await write(token, record, app)
      return token
    },
    update: async (token, changes, app) => ((await write(token, changes, app)) ? token : undefined),
    destroy: async (token) => (await redis.use(({ client, prefix }) => client.del(keyOf(prefix, token)))) > 0,
  }
}
