import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { PurlinError } from '../core/errors.ts'
import { suggest } from '../core/suggest.ts'

/** One statement as the query log reports it. Secret values are masked. */
export interface LoggedQuery {
  readonly connection: string
  readonly sql: string
  readonly values: readonly unknown[]
  readonly milliseconds: number
  /** The code of the error, if the statement failed. */
  readonly failed?: string
}

/** How to reach one database. Each option can also be a parameter of the URL: `?poolSize=20&tls=verify`. */
export interface ConnectionOptions {
  /** `sqlite:data/app.db`, `postgres://user:password@host/name` or `mysql://user:password@host/name`. */
  readonly url: string
  /** The most connections open at once. Default 10. */
  readonly poolSize?: number
  /** A Unix socket to use instead of the host: its folder for PostgreSQL, its file for MySQL. */
  readonly socket?: string
  /** `verify` encrypts and checks the server's certificate; `unverified` only encrypts. Default `off`. */
  readonly tls?: 'off' | 'verify' | 'unverified'
  /** The file of the authority that signed the server's certificate. Implies `tls: 'verify'`. */
  readonly tlsCa?: string
  /** The files of a client certificate and its key. */
  readonly tlsCert?: string
  readonly tlsKey?: string
  /** The character set of a MySQL connection. Default `utf8mb4`; the other databases always speak UTF-8. */
  readonly charset?: string
  /** Milliseconds to wait for a connection, whether new or from the pool. Default 5000. */
  readonly connectTimeout?: number
  /** Milliseconds to wait for a lock that another transaction holds. Default 10000. */
  readonly lockTimeout?: number
  /** Milliseconds that one statement may run. Default none. SQLite cannot interrupt a statement. */
  readonly statementTimeout?: number
  /** Put before the name of every model's table. */
  readonly tablePrefix?: string
  /** A pooler such as PgBouncer stands in between, so nothing may be kept on a server connection. */
  readonly pooler?: boolean
  /** Log every statement: `true` to the app's log, or to a function of your own. */
  readonly log?: boolean | ((query: LoggedQuery) => void)
}

type Defaulted = 'poolSize' | 'tls' | 'connectTimeout' | 'lockTimeout' | 'statementTimeout' | 'tablePrefix'

/** A connection's options, checked and with their defaults filled in. */
export interface ConnectionSettings
  extends Omit<ConnectionOptions, Defaulted>,
    Required<Pick<ConnectionOptions, Defaulted>> {
  readonly name: string
  readonly scheme: string
  /** What follows the scheme, without parameters. */
  readonly location: string
  /** The folder that relative paths start from. */
  readonly root: string
}

interface OptionReader {
  readonly expected: string
  read(value: unknown): unknown
}

const whole = (least: number): OptionReader => ({
  expected: `a whole number of at least ${least}`,
  read: (value) => (/^\d{1,9}$/.test(String(value)) && Number(value) >= least ? Number(value) : undefined),
})
const matching = (pattern: RegExp, expected: string): OptionReader => ({
  expected,
  read: (value) => (typeof value === 'string' && pattern.test(value) ? value : undefined),
})
const flag: OptionReader = {
  expected: 'true or false',
  read: (value) => (/^(true|false)$/.test(String(value)) ? String(value) === 'true' : undefined),
}
const path = matching(/./, 'a path')

const OPTIONS = new Map<string, OptionReader>(
  Object.entries({
    poolSize: whole(1),
    socket: path,
    tls: matching(/^(off|verify|unverified)$/, 'off, verify or unverified'),
    tlsCa: path,
    tlsCert: path,
    tlsKey: path,
    charset: matching(/^[\w-]+$/, 'the name of a character set'),
    connectTimeout: whole(1),
    lockTimeout: whole(1),
    statementTimeout: whole(0),
    tablePrefix: matching(/^\w{0,20}$/, 'up to 20 letters, digits and underscores'),
    pooler: flag,
    log: { ...flag, read: (value: unknown) => (typeof value === 'function' ? value : flag.read(value)) },
  }),
)

// Hosting services hand out URLs in libpq's words.
const SSL_MODES = new Map([
  ['disable', 'off'],
  ['allow', 'off'],
  ['prefer', 'off'],
  ['require', 'unverified'],
  ['verify-ca', 'verify'],
  ['verify-full', 'verify'],
])
const LIBPQ_NAMES = new Map([
  ['sslmode', 'tls'],
  ['sslrootcert', 'tlsCa'],
  ['sslcert', 'tlsCert'],
  ['sslkey', 'tlsKey'],
  ['host', 'socket'],
])

export function invalidConnection(name: string, problem: string, fix?: string): PurlinError {
  return new PurlinError('invalid_connection', `The database connection "${name}" ${problem}`, { fix })
}

export function readSettings(name: string, given: string | ConnectionOptions, root: string): ConnectionSettings {
  const { url, ...options } = typeof given === 'string' ? { url: given } : given
  const [, scheme, location, parameters] = /^([a-z][a-z\d+]*):([^?]+)(?:\?(.*))?$/i.exec(url ?? '') ?? []
  if (!scheme || !location) {
    throw invalidConnection(name, 'has no usable URL.', 'Give one like sqlite:data/app.db or postgres://localhost/app.')
  }
  const fromUrl = [...new URLSearchParams(parameters)].map(([key, value]): [string, unknown] => [
    LIBPQ_NAMES.get(key) ?? key,
    key === 'sslmode' ? (SSL_MODES.get(value) ?? value) : value,
  ])
  const read: Record<string, unknown> = {}
  for (const [key, value] of [...fromUrl, ...Object.entries(options)]) {
    if (value === undefined) continue
    const reader = OPTIONS.get(key)
    if (!reader) throw invalidConnection(name, `has an unknown option "${key}".`, suggest(key, OPTIONS.keys()))
    read[key] = reader.read(value)
    if (read[key] === undefined) throw invalidConnection(name, `has a bad ${key}.`, `It must be ${reader.expected}.`)
  }
  return {
    poolSize: 10,
    tls: read.tlsCa || read.tlsCert ? 'verify' : 'off',
    connectTimeout: 5000,
    lockTimeout: 10_000,
    statementTimeout: 0,
    tablePrefix: '',
    ...read,
    name,
    url,
    scheme: scheme.toLowerCase(),
    location,
    root,
  }
}

export interface ServerAddress {
  readonly host: string
  readonly port: number | undefined
  readonly user: string | undefined
  readonly password: string | undefined
  readonly database: string | undefined
}

/** The parts of a `scheme://user:password@host:port/database` URL. */
export function serverAddress({ name, scheme, location }: ConnectionSettings): ServerAddress {
  try {
    const { hostname, port, username, password, pathname } = new URL(`${scheme}:${location}`)
    return {
      host: hostname.replace(/^\[|\]$/g, '') || 'localhost',
      port: Number(port) || undefined,
      user: decodeURIComponent(username) || undefined,
      password: decodeURIComponent(password) || undefined,
      database: decodeURIComponent(pathname.slice(1)) || undefined,
    }
  } catch {
    // The parser's own error would show the URL, password included.
    throw invalidConnection(
      name,
      'has a URL that cannot be read.',
      'Percent-encode any @ : / ? # or % in the password.',
    )
  }
}

/** The same server's URL with another database in it. */
export function urlOfDatabase({ url }: ConnectionSettings, database: string): string {
  return Object.assign(new URL(url), { pathname: `/${database}` }).href
}

export interface TlsOptions {
  rejectUnauthorized: boolean
  ca?: string
  cert?: string
  key?: string
}

export function tlsOptions({ name, root, tls, tlsCa, tlsCert, tlsKey }: ConnectionSettings): TlsOptions | undefined {
  if (tls === 'off') return undefined
  const options: TlsOptions = { rejectUnauthorized: tls === 'verify' }
  for (const [key, file] of [
    ['ca', tlsCa],
    ['cert', tlsCert],
    ['key', tlsKey],
  ] as const) {
    try {
      if (file) options[key] = readFileSync(resolve(root, file), 'utf8')
    } catch {
      throw invalidConnection(
        name,
        `names the TLS file ${file}, which cannot be read.`,
        'Check its path and its owner.',
      )
    }
  }
  return options
}
