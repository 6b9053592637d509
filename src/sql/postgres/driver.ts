import { userInfo } from 'node:os'
import type { CustomTypesConfig, PoolClient, PoolConfig, QueryArrayConfig } from 'pg'
import { failure, hasCode } from '../database-error.ts'
import type { Driver, Lease, Result, Statement } from '../driver.ts'
import { runWithKeys } from '../inserted-keys.ts'
import { KEEP_ALIVE_MS, serverAddress, tlsOptions } from '../server.ts'
import { type ConnectionSettings, invalidConnection } from '../settings.ts'
import { narrow, readTimestamp } from '../standard.ts'
import { isOutdatedPlan, translateError } from './errors.ts'
import { watchPool } from './watch.ts'

const MOST_NAMED_STATEMENTS = 1000
const LONGEST_NAMED_STATEMENT = 8000

const NUMBERED_COLUMN = `select quote_ident(attname) from pg_attribute
  where attrelid = to_regclass($1) and attnum > 0 and not attisdropped
    and pg_get_serial_sequence(cast(cast(attrelid as regclass) as text), attname) is not null`

const INT8 = 20
const DATE = 1082
const TIMESTAMP = 1114

/** Left alone, pg would read dates in the process's time zone and 64-bit integers as text. */
const PARSERS = new Map<number, (text: string) => unknown>([
  [INT8, narrow],
  [DATE, (text) => text],
  [TIMESTAMP, readTimestamp],
])

function toParameter(value: unknown): unknown {
  if (value instanceof Date) return value.toISOString()
  if (value instanceof Uint8Array) return Buffer.from(value.buffer, value.byteOffset, value.length)
  return Array.isArray(value) ? value.map(toParameter) : value
}

function poolConfig(settings: ConnectionSettings): PoolConfig {
  const { host, port, user, password, database } = serverAddress(settings)
  if (settings.charset && !/^utf-?8/i.test(settings.charset)) {
    throw invalidConnection(settings.name, 'sets a charset.', 'Remove it: PostgreSQL converts to UTF-8 by itself.')
  }
  if (settings.pooler && settings.readOnly) {
    throw invalidConnection(settings.name, 'cannot be made readOnly behind a pooler.', 'Use a role that only reads.')
  }
  return {
    host: settings.socket ?? host,
    port,
    user: user ?? process.env.PGUSER ?? userInfo().username,
    password,
    database,
    ssl: tlsOptions(settings) ?? false,
    max: settings.poolSize,
    connectionTimeoutMillis: settings.connectTimeout,
    keepAlive: true,
    keepAliveInitialDelayMillis: KEEP_ALIVE_MS,
    application_name: 'purlin',
    // Poolers refuse these start-up parameters; behind one, they are set on the database's role.
    ...(!settings.pooler && {
      lock_timeout: settings.lockTimeout,
      statement_timeout: settings.statementTimeout,
      options: `-c TimeZone=UTC -c DateStyle=ISO${settings.readOnly ? ' -c default_transaction_read_only=on' : ''}`,
    }),
  }
}

export async function openPostgres(settings: ConnectionSettings): Promise<Driver> {
  const { default: pg } = await import('pg')
  const types = { getTypeParser: (oid: number) => PARSERS.get(oid) ?? pg.types.getTypeParser(oid) } as CustomTypesConfig
  const config = poolConfig(settings)
  const pool = new pg.Pool({ ...config, types })
  const watchdog = watchPool(pg, pool, config, settings.connectTimeout)
  // A connection that dies between statements emits an error that would otherwise end the process.
  // The pool drops it, and whoever holds it hears at their next statement.
  pool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined))

  const leased = new Set<PoolClient>()
  const names = new Map<string, string>()
  let named = 0

  /** The server parses and plans a named statement once per connection. */
  function nameOf(text: string): string | undefined {
    let name = names.get(text)
    if (name || settings.pooler || named >= MOST_NAMED_STATEMENTS || text.length > LONGEST_NAMED_STATEMENT) return name
    if (!/^(?:select|insert|update|delete)\b/.test(text)) return undefined
    name = `p${++named}`
    names.set(text, name)
    return name
  }

  async function send(client: PoolClient, statement: Statement, mayRepeat: boolean): Promise<Result> {
    if (statement.wantsKeys) {
      const findKey = (table: string): Statement => ({ text: NUMBERED_COLUMN, values: [table] })
      return runWithKeys(statement, findKey, (plain) => send(client, plain, mayRepeat))
    }
    const { text, values } = statement
    const name = statement.fresh ? undefined : nameOf(text)
    try {
      // The extended protocol refuses a second statement in the same text.
      const query = { name, text, values: values.map(toParameter), rowMode: 'array', queryMode: 'extended' }
      const { rows, rowCount, fields } = await client.query(query as QueryArrayConfig)
      // pg's own result outlives the young generation, and would carry the rows with it: 50 MB more in a long stream.
      return {
        rows: rows.splice(0),
        affected: rowCount ?? 0,
        columns: () => fields.map((column) => ({ name: column.name })),
      }
    } catch (error) {
      if (!name || !isOutdatedPlan(error)) throw translateError(error)
      names.delete(text)
      if (mayRepeat) return send(client, statement, false)
      throw translateError(error)
    }
  }

  async function checkOut(): Promise<PoolClient> {
    try {
      return await pool.connect()
    } catch (error) {
      const isPoolBusy = (error as Error).message === 'timeout exceeded when trying to connect'
      if (isPoolBusy) throw failure('timeout', `all ${settings.poolSize} connections stayed in use`)
      throw failure('connection_failed', error)
    }
  }

  function giveBack(client: PoolClient, broken: boolean): void {
    if (leased.delete(client)) client.release(broken)
  }

  async function lease(): Promise<Lease> {
    const client = await checkOut()
    leased.add(client)
    return { run: (statement) => send(client, statement, false), release: (broken) => giveBack(client, broken) }
  }

  return {
    lease,

    async run(statement) {
      const client = await checkOut()
      try {
        const result = await send(client, statement, true)
        client.release()
        return result
      } catch (error) {
        client.release(hasCode(error, 'connection_lost'))
        throw error
      }
    },

    async *stream({ text, values }, size) {
      const { run, release } = await lease()
      try {
        await run({ text: 'begin read only', values: [] })
        await run({ text: `declare purlin_stream no scroll cursor for ${text}`, values })
        for (;;) {
          const batch = await run({ text: `fetch ${size} from purlin_stream`, values: [] })
          if (batch.rows.length > 0) yield batch
          if (batch.rows.length < size) return
        }
      } finally {
        await run({ text: 'rollback', values: [] }).then(
          () => release(false),
          () => release(true),
        )
      }
    },

    close() {
      // The pool would wait for ever for a stream that nobody reads to its end.
      for (const client of leased) giveBack(client, true)
      return pool.end().finally(() => watchdog.stop())
    },
  }
}
