import { PurlinError } from '../core/errors.ts'
import type { Logger } from '../core/logger.ts'
import { MASK } from '../core/logging/mask.ts'
import { findCaller } from '../core/timing/caller.ts'
import { currentProfile, timeAs } from '../core/timing/timer.ts'
import { DatabaseError, hasCode } from './database-error.ts'
import type { Statement } from './driver.ts'
import type { ConnectionSettings, LoggedQuery } from './settings.ts'

/** Runs a statement and reports it. */
export type QueryLog = <T>(statement: Statement, run: () => Promise<T>) => Promise<T>

const LONGEST_VALUE = 200
const SHORTEST_TELLING_PART = 8

function shown(value: unknown): unknown {
  if (value instanceof Uint8Array) return `[${value.length} bytes]`
  if (typeof value === 'string' && value.length > LONGEST_VALUE) return `${value.slice(0, LONGEST_VALUE)}…`
  return Array.isArray(value) ? value.map(shown) : value
}

function shownValues({ values, secrets = [] }: Statement): unknown[] {
  return values.map((value, position) => (secrets.includes(position) ? MASK : shown(value)))
}

/** The same work, under a timer of the current profile. */
export function timedQuery<T>({ name }: ConnectionSettings, statement: Statement, run: () => T): () => T {
  const caller = currentProfile()?.findsCallers ? findCaller() : undefined
  return () => timeAs('query', statement.text, run, { connection: name, values: shownValues(statement), caller })
}

export function queryLog({ name, log }: ConnectionSettings, logger: Logger): QueryLog | undefined {
  if (!log) return undefined
  const write = log === true ? (query: LoggedQuery) => logger.info({ ...query }, 'query') : log
  async function report(query: LoggedQuery): Promise<void> {
    try {
      await write(query)
    } catch (err) {
      // A broken log must not make a stored write look failed.
      logger.error({ err }, 'The query log function threw')
    }
  }
  return async (statement, run) => {
    const started = performance.now()
    let failed: string | undefined
    try {
      return await run()
    } catch (error) {
      failed = error instanceof PurlinError ? error.code : 'statement_failed'
      throw error
    } finally {
      const values = shownValues(statement)
      const milliseconds = Math.round((performance.now() - started) * 100) / 100
      void report({ connection: name, sql: statement.text, values, milliseconds, ...(failed && { failed }) })
    }
  }
}

/** A database quotes the value that it could not use, or the start of it. */
export function withoutSecrets(error: unknown, { values, secrets = [] }: Statement): unknown {
  if (!hasCode(error, 'statement_failed')) return error
  let { message } = error
  for (const secret of secrets.flatMap((position) => values[position] ?? []).map(String)) {
    let length = Math.min(secret.length, SHORTEST_TELLING_PART)
    while (length < secret.length && message.includes(secret.slice(0, length + 1))) length++
    if (length > 0) message = message.replaceAll(secret.slice(0, length), MASK)
  }
  return new DatabaseError(error.code, message)
}
