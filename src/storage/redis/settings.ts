import type { Environment } from '../../core/environment.ts'
import { PurlinError } from '../../core/errors.ts'

const USUAL_TIMEOUT = 2
const LONGEST_TIMEOUT = 60

export interface RedisSettings {
  readonly url: string
  /** The host and port, which unlike the URL may be shown. */
  readonly address: string
  readonly prefix: string | undefined
  /** Seconds to wait for a connection or an answer. */
  readonly timeout: number
}

function badSetting(problem: string, fix: string): PurlinError {
  return new PurlinError('invalid_setting', problem, { fix })
}

function hasStrayPercent({ username, password }: URL): boolean {
  return /%(?![\da-f]{2})/i.test(`${username}:${password}`)
}

/** Undefined without `REDIS_URL`. */
export function redisSettings({ REDIS_URL, REDIS_PREFIX, REDIS_TIMEOUT }: Environment): RedisSettings | undefined {
  if (!REDIS_URL) return undefined
  const url = URL.canParse(REDIS_URL) ? new URL(REDIS_URL) : undefined
  if (
    !url?.hostname ||
    !/^rediss?:$/.test(url.protocol) ||
    !/^\/?\d*$/.test(url.pathname) ||
    url.search ||
    hasStrayPercent(url)
  ) {
    throw badSetting(
      'REDIS_URL is not the address of a Redis server.',
      'Write it like redis://:password@host:6379/0, or with rediss:// for TLS, and percent-encode the password.',
    )
  }
  // With a colon, one app's prefix could be the start of another's keys.
  if (REDIS_PREFIX && !/^[\w.-]{1,64}$/.test(REDIS_PREFIX))
    throw badSetting(`REDIS_PREFIX cannot be "${REDIS_PREFIX}".`, 'Use up to 64 letters, digits, dots and dashes.')
  const timeout = Number(REDIS_TIMEOUT || USUAL_TIMEOUT)
  if (!(timeout > 0 && timeout <= LONGEST_TIMEOUT))
    throw badSetting(`REDIS_TIMEOUT cannot be "${REDIS_TIMEOUT}".`, `Give seconds, up to ${LONGEST_TIMEOUT}.`)
  return { url: url.href, address: `${url.hostname}:${url.port || 6379}`, prefix: REDIS_PREFIX || undefined, timeout }
}
