import { resolve } from 'node:path'
import type { Environment } from '../../core/environment.ts'
import { PurlinError } from '../../core/errors.ts'

const USUAL_TIMEOUT = 2
const LONGEST_TIMEOUT = 60
/** As a database's URL has them. */
const TLS_PARAMETERS = ['tls', 'tlsCa', 'tlsCert', 'tlsKey']

interface TlsSettings {
  readonly verifies: boolean
  /** The paths of PEM files. */
  readonly ca: string | undefined
  readonly cert: string | undefined
  readonly key: string | undefined
}

export interface RedisSettings {
  /** Without its parameters, which ioredis would take for options. */
  readonly url: string
  readonly tls: TlsSettings | undefined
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

function tlsOf({ protocol, searchParams }: URL, root: string): TlsSettings | undefined {
  if ([...searchParams.keys()].some((name) => protocol !== 'rediss:' || !TLS_PARAMETERS.includes(name))) {
    throw badSetting(
      'REDIS_URL has a parameter that it cannot take.',
      `After rediss://, it takes ${TLS_PARAMETERS.join(', ')}. A ? in the password is written %3F.`,
    )
  }
  if (protocol !== 'rediss:') return undefined
  const [ca, cert, key] = ['tlsCa', 'tlsCert', 'tlsKey'].map((name) => {
    const file = searchParams.get(name)
    return file ? resolve(root, file) : undefined
  })
  const mode = searchParams.get('tls') ?? 'verify'
  if (mode !== 'verify' && (mode !== 'unverified' || ca))
    throw badSetting(`REDIS_URL cannot have tls=${mode}.`, 'Give verify or, without a tlsCa, unverified.')
  if (!cert !== !key) throw badSetting('REDIS_URL has only one of tlsCert and tlsKey.', 'Give both.')
  return { verifies: mode === 'verify', ca, cert, key }
}

/** Undefined without `REDIS_URL`. Paths start from `root`. */
export function redisSettings(env: Environment, root = '.'): RedisSettings | undefined {
  const { REDIS_URL, REDIS_PREFIX, REDIS_TIMEOUT } = env
  if (!REDIS_URL) return undefined
  const url = URL.canParse(REDIS_URL) ? new URL(REDIS_URL) : undefined
  if (!url?.hostname || !/^rediss?:$/.test(url.protocol) || !/^\/?\d*$/.test(url.pathname) || hasStrayPercent(url)) {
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
  const tls = tlsOf(url, root)
  url.search = ''
  return {
    url: url.href,
    tls,
    address: `${url.hostname}:${url.port || 6379}`,
    prefix: REDIS_PREFIX || undefined,
    timeout,
  }
}
