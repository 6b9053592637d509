import { userInfo } from 'node:os'
import type { PoolClient, PoolConfig } from 'pg'
import { DatabaseError, failure, hasCode } from '../database-error.ts'
import type { Driver, Lease, Result, Statement } from '../driver.ts'
import { runWithKeys } from '../inserted-keys.ts'
import { KEEP_ALIVE_MS, serverAddress, tlsOptions } from '../server.ts'
import { type ConnectionSettings, invalidConnection } from '../settings.ts'
import { narrow, readTimestamp } from '../standard.ts'
import { cancel } from './cancel.ts'
import { isOutdatedPlan, translateError } from './errors.ts'
import { Session, type Source, type Values } from './exchange.ts'
import { Pipeline } from './pipeline.ts'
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

interface Named extends Source {
  pipeline?: Pipeline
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
    connectionTimeoutMillis: settings.connectTimeoutMs,
    keepAlive: true,
    keepAliveInitialDelayMillis: KEEP_ALIVE_MS,
    application_name: 'purlin',
    // Poolers refuse these start-up parameters; behind one, they are set on the database's role.
    ...(!settings.pooler && {
      lock_timeout: settings.lockTimeoutMs,
      statement_timeout: settings.statementTimeoutMs,
      options: `-c TimeZone=UTC -c DateStyle=ISO${settings.readOnly ? ' -c default_transaction_read_only=on' : ''}`,
    }),
  }
}

export async function openPostgres(settings: ConnectionSettings): Promise<Driver> {
  const { default: pg } = await import('pg')
  const parserOf = (oid: number) => PARSERS.get(oid) ?? pg.types.getTypeParser(oid)
  const config = poolConfig(settings)
  const pool = new pg.Pool(config)
  const watchdog = watchPool(pg, pool, config, settings.connectTimeoutMs)
  // A connection that dies between statements emits an error that would otherwise end the process.
  // The pool drops it, and whoever holds it hears at their next statement.
  pool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined))

  const sessions = new WeakMap<PoolClient, Session>()
  const sessionOf = (client: PoolClient): Session => sessions.get(client) as Session
  pool.on('connect', (client) => sessions.set(client, new Session(client, parserOf)))

  const leased = new Set<PoolClient>()
  const batching = new Set<PoolClient>()
  const named = new Map<string, Named>()
  let names = 0

  /** The server parses and plans a named statement once per connection. */
  function sourceOf({ text, fresh }: Statement): Named {
    const known = fresh ? undefined : named.get(text)
    if (known) return known
    const hasRoom = names < MOST_NAMED_STATEMENTS && text.length <= LONGEST_NAMED_STATEMENT
    if (fresh || settings.pooler || !hasRoom || !/^(?:select|insert|update|delete)\b/.test(text))
      return { text, name: undefined }
    const source = { text, name: `p${++names}` }
    named.set(text, source)
    return source
  }

  /** Whether a statement may have failed because its tables have changed. It then gets a new name. */
  function forgetOutdated(source: Source, error: unknown): boolean {
    if (!source.name || !isOutdatedPlan(error)) return false
    if (named.get(source.text) === source) named.delete(source.text)
    return true
  }

  async function runOn(client: PoolClient, statement: Statement, mayRepeat: boolean): Promise<Result> {
    if (statement.wantsKeys) {
      const findKey = (table: string): Statement => ({ text: NUMBERED_COLUMN, values: [table] })
      return runWithKeys(statement, findKey, (plain) => runOn(client, plain, mayRepeat))
    }
    const source = sourceOf(statement)
    try {
      return (await sessionOf(client).run(source, [statement.values]))[0] as Result
    } catch (error) {
      if (forgetOutdated(source, error) && mayRepeat) return runOn(client, statement, false)
      throw translateError(error)
    }
  }

  async function runAlone(statement: Statement, mayRepeat: boolean): Promise<Result> {
    const client = await checkOut()
    try {
      const result = await runOn(client, statement, mayRepeat)
      client.release()
      return result
    } catch (error) {
      client.release(hasCode(error, 'connection_lost'))
      throw error
    }
  }

  async function runPipelined(source: Named, statement: Statement): Promise<Result> {
    source.pipeline ??= new Pipeline({ checkOut, abandon, send: (client, runs) => sendBatch(client, source, runs) })
    try {
      return await source.pipeline.run(statement.values)
    } catch (error) {
      if (forgetOutdated(source, error)) return runAlone(statement, false)
      throw error instanceof DatabaseError ? error : translateError(error)
    }
  }

  async function sendBatch(client: PoolClient, source: Source, runs: readonly Values[]): Promise<Result[]> {
    let isLost = false
    batching.add(client)
    try {
      return await sessionOf(client).run(source, runs)
    } catch (error) {
      isLost = hasCode(translateError(error), 'connection_lost')
      throw error
    } finally {
      if (batching.delete(client)) client.release(isLost)
    }
  }

  function abandon(client: PoolClient): void {
    if (!batching.delete(client)) return
    cancel(pg, client)
    client.release(true)
  }

  function checkOut(): Promise<PoolClient> {
    return new Promise((resolve, reject) => {
      pool.connect((error, client) => (client ? resolve(client) : reject(whyNoConnection(error))))
    })
  }

  function whyNoConnection(error: Error | undefined): DatabaseError {
    const isPoolBusy = error?.message === 'timeout exceeded when trying to connect'
    return isPoolBusy
      ? failure('timeout', `all ${settings.poolSize} connections stayed in use`)
      : failure('connection_failed', error)
  }

  function giveBack(client: PoolClient, broken: boolean): void {
    if (leased.delete(client)) client.release(broken)
  }

  async function lease(): Promise<Lease> {
    const client = await checkOut()
    leased.add(client)
    return { run: (statement) => runOn(client, statement, false), release: (broken) => giveBack(client, broken) }
  }

  return {
    lease,

    run(statement) {
      const source = statement.repeatable ? sourceOf(statement) : undefined
      return source?.name ? runPipelined(source, statement) : runAlone(statement, true)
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
