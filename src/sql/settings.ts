import { resolve } from 'node:path'
import { PurlinError } from '../core/errors.ts'
import { suggest } from '../core/suggest.ts'
import { splitUrl } from './url.ts'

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
  /** Seconds to wait for a connection, whether new or from the pool. Default 5. */
  readonly connectTimeout?: number
  /** Seconds to wait for a lock that another transaction holds. Default 10. */
  readonly lockTimeout?: number
  /** Seconds that one statement may run. Default none. SQLite cannot interrupt a statement. */
  readonly statementTimeout?: number
  /** Put before the name of every model's table. */
  readonly tablePrefix?: string
  /** A pooler such as PgBouncer stands in between, so nothing may be kept on a server connection. */
  readonly pooler?: boolean
  /** Refuses every write. A SQLite file must exist, and is left exactly as it is. */
  readonly readOnly?: boolean
  /** `false` leaves a SQLite file in the journal mode that it has, where readers and the writer may wait for each other. */
  readonly wal?: boolean
  /** The URLs of read replicas. They take this connection's other options. Not a parameter of the URL. */
  readonly replicas?: readonly string[]
  /** Seconds that a replica may be behind and still be used. Default 5. */
  readonly replicaLag?: number
  /** Makes it a shard, which holds rows of sharded models. A `full` one is given no new keys. */
  readonly shard?: boolean | 'full'
  /** Makes it the ticket server that hands out the odd, or the even, ids of sharded models. */
  readonly tickets?: 'odd' | 'even'
  /** Log every statement: `true` to the app's log, or to a function of your own. */
  readonly log?: boolean | ((query: LoggedQuery) => void)
}

type Defaulted = 'poolSize' | 'tls' | 'tablePrefix'
type Timed = 'connectTimeout' | 'lockTimeout' | 'statementTimeout' | 'replicaLag'

/** A connection's options, checked, with their defaults filled in, their paths absolute and their times in milliseconds. */
export interface ConnectionSettings
  extends Omit<ConnectionOptions, Defaulted | Timed>,
    Required<Pick<ConnectionOptions, Defaulted>> {
  readonly connectTimeoutMs: number
  readonly lockTimeoutMs: number
  /** 0 for none. */
  readonly statementTimeoutMs: number
  readonly replicaLagMs: number
  readonly name: string
  readonly scheme: string
  /** What follows the scheme, without parameters. */
  readonly location: string
  /** The folder that relative paths start from. */
  readonly root: string
}

interface OptionReader {
  readonly expected: string
  read(value: unknown, root: string): unknown
}

const whole = (least: number): OptionReader => ({
  expected: `a whole number of at least ${least}`,
  read: (value) => (/^\d{1,9}$/.test(String(value)) && Number(value) >= least ? Number(value) : undefined),
})
/** The upper limit catches most times that were meant as milliseconds. */
const seconds = (least: number): OptionReader => ({
  expected: `a number of seconds from ${least} to 3600`,
  read(value) {
    const number = /^\d+(?:\.\d+)?$/.test(String(value)) ? Number(value) : Number.NaN
    return number >= least && number <= 3600 ? number : undefined
  },
})
const matching = (pattern: RegExp, expected: string): OptionReader => ({
  expected,
  read: (value) => (typeof value === 'string' && pattern.test(value) ? value : undefined),
})
const flag: OptionReader = {
  expected: 'true or false',
  read: (value) => (/^(true|false)$/.test(String(value)) ? String(value) === 'true' : undefined),
}
const path: OptionReader = {
  expected: 'a path',
  read: (value, root) => (typeof value === 'string' && value !== '' ? resolve(root, value) : undefined),
}

const OPTIONS = new Map<string, OptionReader>(
  Object.entries({
    poolSize: whole(1),
    socket: path,
    tls: matching(/^(off|verify|unverified)$/, 'off, verify or unverified'),
    tlsCa: path,
    tlsCert: path,
    tlsKey: path,
    charset: matching(/^[\w-]+$/, 'the name of a character set'),
    connectTimeout: seconds(0.001),
    lockTimeout: seconds(0.001),
    statementTimeout: seconds(0),
    tablePrefix: matching(/^\w{0,20}$/, 'up to 20 letters, digits and underscores'),
    pooler: flag,
    readOnly: flag,
    wal: flag,
    replicas: {
      expected: 'a list of URLs',
      read: (value: unknown) =>
        Array.isArray(value) && value.every((url) => typeof url === 'string') ? value : undefined,
    },
    replicaLag: seconds(0.1),
    shard: {
      expected: 'true, false or full',
      read: (value: unknown) => (value === 'full' ? value : flag.read(value, '')),
    },
    tickets: matching(/^(odd|even)$/, 'odd or even'),
    log: { ...flag, read: (value: unknown) => (typeof value === 'function' ? value : flag.read(value, '')) },
  }),
)

export function invalidConnection(name: string, problem: string, fix?: string): PurlinError {
  return new PurlinError('invalid_connection', `The database connection "${name}" ${problem}`, { fix })
}

export function readSettings(name: string, given: string | ConnectionOptions, root: string): ConnectionSettings {
  const refuse = (problem: string, fix?: string): PurlinError => invalidConnection(name, problem, fix)
  const { url, ...options } = typeof given === 'string' ? { url: given } : { ...given }
  if (url === undefined)
    throw refuse('has no usable URL.', 'Give it a url. Options for DATABASE_URL go in config/database.json.')
  const { scheme, location, parameters } = splitUrl(url, refuse)
  const read: Record<string, unknown> = {}
  for (const [key, value] of [...parameters, ...Object.entries(options)]) {
    if (value === undefined) continue
    const reader = OPTIONS.get(key)
    if (!reader) throw refuse(`has an unknown option "${key}".`, suggest(key, OPTIONS.keys()))
    read[key] = reader.read(value, root)
    if (read[key] === undefined) throw refuse(`has a bad ${key}.`, `It must be ${reader.expected}.`)
  }
  if (!read.tlsCert !== !read.tlsKey) throw refuse('has only one of tlsCert and tlsKey.', 'Give both.')
  if (read.tlsCa && read.tls && read.tls !== 'verify') {
    throw refuse(`has a tlsCa, which tls "${read.tls}" would ignore.`, 'Remove one of them.')
  }
  const { connectTimeout = 5, lockTimeout = 10, statementTimeout = 0, replicaLag = 5, ...others } = read
  const inMs = (time: unknown): number => Math.round((time as number) * 1000)
  return {
    poolSize: 10,
    tls: read.tlsCa || read.tlsCert ? 'verify' : 'off',
    tablePrefix: '',
    ...others,
    connectTimeoutMs: inMs(connectTimeout),
    lockTimeoutMs: inMs(lockTimeout),
    statementTimeoutMs: inMs(statementTimeout),
    replicaLagMs: inMs(replicaLag),
    name,
    url: url.trim(),
    scheme,
    location,
    root,
  }
}

/** The options that give these settings. */
export function optionsOf(settings: ConnectionSettings): ConnectionOptions {
  const { connectTimeoutMs, lockTimeoutMs, statementTimeoutMs, replicaLagMs, ...untimed } = settings
  const { name: _name, root: _root, scheme: _scheme, location: _location, ...options } = untimed
  return {
    ...options,
    connectTimeout: connectTimeoutMs / 1000,
    lockTimeout: lockTimeoutMs / 1000,
    statementTimeout: statementTimeoutMs / 1000,
    replicaLag: replicaLagMs / 1000,
  }
}
