import type { FieldPacket, PoolConnection, ResultSetHeader } from 'mysql2'
import type { ColumnType } from '../column-type.ts'
import type { DatabaseError } from '../database-error.ts'
import type { Result, ResultColumn, Statement } from '../driver.ts'
import type { ConnectionSettings } from '../settings.ts'
import { narrow } from '../standard.ts'
import { isOutOfStatements, spendsConnection, tooLarge, translateError } from './errors.ts'

const IN_TRANSACTION = 1
const AUTOCOMMIT = 2

const TINY = 1
const TIMESTAMP = 7
const LONGLONG = 8
const DATETIME = 12
const JSON_TYPE = 245

/** The collation that compares code points and counts trailing spaces. Each server reads only its own comment. */
export const EXACT_COLLATION = '/*M! collate utf8mb4_nopad_bin */ /*!80017 collate utf8mb4_0900_bin */'

/** The setting that limits how long a statement runs, in each server's words. With 0, there is no limit. */
export function statementLimit(milliseconds: number): string {
  return `/*M! max_statement_time = ${milliseconds / 1000} */ /*!50708 max_execution_time = ${milliseconds} */`
}

export function toParameter(value: unknown): unknown {
  if (value instanceof Date) return value.toISOString().slice(0, -1).replace('T', ' ')
  if (value instanceof Uint8Array) return Buffer.from(value.buffer, value.byteOffset, value.length)
  return typeof value === 'bigint' ? String(value) : value
}

function reportedType(column: FieldPacket): ColumnType | undefined {
  const { columnType, columnLength, extendedFormat } = column as FieldPacket & { extendedFormat?: string }
  if (columnType === TINY && columnLength === 1) return { type: 'boolean' }
  if (columnType === DATETIME || columnType === TIMESTAMP) return { type: 'instant' }
  return columnType === JSON_TYPE || extendedFormat === 'json' ? { type: 'json' } : undefined
}

function toResult(rows: unknown[][], fields: readonly FieldPacket[]): Result {
  fields.forEach(({ columnType }, index) => {
    if (columnType !== LONGLONG) return
    for (const row of rows) if (typeof row[index] === 'string') row[index] = narrow(row[index])
  })
  const columns = (): ResultColumn[] => fields.map((column) => ({ name: column.name, type: reportedType(column) }))
  return { rows, affected: rows.length, columns }
}

interface Reply {
  readonly error: unknown
  readonly answer: unknown
  readonly fields: FieldPacket[]
}

/** One physical connection, set up so that its answers do not depend on the server's configuration. */
export class Session {
  readonly #connection: PoolConnection
  #idStep = 1
  #largestPacket = Number.POSITIVE_INFINITY
  #encoding: 'utf8' | 'latin1' = 'utf8'
  #isSpent = false

  constructor(connection: PoolConnection) {
    this.#connection = connection
  }

  async setUp({ charset, lockTimeoutMs, statementTimeoutMs, readOnly }: ConnectionSettings): Promise<void> {
    const lockSeconds = Math.ceil(lockTimeoutMs / 1000)
    const statements = [
      `set names ${charset} ${charset === 'utf8mb4' ? EXACT_COLLATION : ''}`,
      `set time_zone = '+00:00',
        sql_mode = 'STRICT_ALL_TABLES,NO_ZERO_DATE,NO_ZERO_IN_DATE,ERROR_FOR_DIVISION_BY_ZERO,NO_ENGINE_SUBSTITUTION,NO_AUTO_VALUE_ON_ZERO,PIPES_AS_CONCAT'
          /*M! ',SIMULTANEOUS_ASSIGNMENT' */,
        autocommit = 1, div_precision_increment = 4, max_sort_length = 4096, net_write_timeout = 3600,
        completion_type = 'NO_CHAIN', foreign_key_checks = 1, sql_auto_is_null = 0, sql_select_limit = 18446744073709551615,
        lc_messages = 'en_US', sql_quote_show_create = 1, /*M! max_recursive_iterations = 4294967295, */
        innodb_lock_wait_timeout = ${lockSeconds}, lock_wait_timeout = ${lockSeconds}, ${statementLimit(statementTimeoutMs)}`,
      `set session transaction isolation level read committed${readOnly ? ', read only' : ''}`,
    ]
    for (const text of statements) await this.run({ text, values: [] })
    const { rows } = await this.run({ text: 'select @@auto_increment_increment, @@max_allowed_packet', values: [] })
    this.#idStep = Number(rows[0]?.[0])
    this.#largestPacket = Number(rows[0]?.[1])
    this.#encoding = charset === 'utf8mb4' ? 'utf8' : 'latin1'
  }

  async run(statement: Statement): Promise<Result> {
    const { text, values } = statement
    this.#refuseTooLarge(statement)
    const { error, answer, fields } = await new Promise<Reply>((resolve) => {
      const done = (error: unknown, answer: unknown, fields: FieldPacket[]): void => resolve({ error, answer, fields })
      // Only a prepared statement binds its values on the server, but not every statement can be prepared.
      if (values.length > 0) this.#connection.execute(text, values.map(toParameter) as string[], done)
      else this.#connection.query(text, done)
    })
    if (error && values.length > 0 && this.#madeRoomFor(text, error)) return this.run(statement)
    // Made here and not in the callback, so that its stack leads to the caller.
    if (error) throw this.#failure(error)
    if (!Array.isArray(answer)) return this.#written(answer as ResultSetHeader)
    const [first] = fields
    // A procedure answers with each of its results, and then a status.
    return Array.isArray(first)
      ? { ...this.#written(answer.at(-1)), ...toResult(answer[0], first) }
      : toResult(answer, fields)
  }

  async *stream(statement: Statement, size: number): AsyncGenerator<Result> {
    // The server would count the time that it spends waiting for the reader.
    const text = `/*M! set statement max_statement_time = 0 for */ ${statement.text}`
    this.#refuseTooLarge(statement)
    try {
      yield* this.#batches({ text, values: statement.values }, size)
    } catch (error) {
      if (!this.#madeRoomFor(text, error)) throw this.#failure(error)
      yield* this.stream(statement, size)
    }
  }

  async *#batches({ text, values }: Statement, size: number): AsyncGenerator<Result> {
    const query = this.#connection.execute(text, values.map(toParameter) as string[])
    const readable = query.stream({ highWaterMark: size })
    // A lost connection is reported to the connection alone, and the stream would wait for ever.
    const abort = (error: Error): unknown => readable.destroy(error)
    let fields: FieldPacket[] = []
    let rows: unknown[][] = []
    this.#connection.once('error', abort)
    query.once('fields', (described) => {
      fields = described as unknown as FieldPacket[]
    })
    try {
      for await (const row of readable) {
        if (rows.push(row) < size) continue
        yield toResult(rows, fields)
        rows = []
      }
    } finally {
      this.#connection.removeListener('error', abort)
    }
    if (rows.length > 0) yield toResult(rows, fields)
  }

  release(broken: boolean): void {
    if (!broken && !this.#isSpent) {
      this.#connection.release()
      return
    }
    this.#connection.destroy()
    // destroy() only ends our half of the socket, and the server would stay blocked on a result that nobody reads.
    this.hangUp()
  }

  hangUp(): void {
    const { stream } = this.#connection as unknown as { stream: { destroy(): void } }
    stream.destroy()
  }

  /** The server would hang up, often before its reason can be read. This counts no more than is sure to be sent. */
  #refuseTooLarge({ text, values }: Statement): void {
    let bytes = 0
    for (const value of values) {
      if (typeof value === 'string' || value instanceof Uint8Array) bytes += Buffer.byteLength(value, this.#encoding)
    }
    // The text and the values travel apart.
    if (Math.max(bytes, text.length) >= this.#largestPacket) throw tooLarge(this.#largestPacket)
  }

  /** mysql2 closes an old statement only once it has a new one, so at the server's limit it would never recover. */
  #madeRoomFor(text: string, error: unknown): boolean {
    if (!isOutOfStatements(error)) return false
    // If it was prepared, it has run: the error is from a procedure, whose earlier writes must not be repeated.
    if (this.#connection.unprepare(text)) return false
    const { _statements: kept } = this.#connection as unknown as { _statements: { size: number; clear(): void } }
    if (kept.size === 0) return false
    kept.clear()
    return true
  }

  #failure(error: unknown): DatabaseError {
    this.#isSpent ||= spendsConnection(error)
    return translateError(error)
  }

  #written({ affectedRows, insertId, serverStatus }: ResultSetHeader): Result {
    const inTransaction = (serverStatus & (IN_TRANSACTION | AUTOCOMMIT)) !== AUTOCOMMIT
    // One insert gets its keys in a single block.
    const keyAt = (_: unknown, index: number): number => Number(insertId) + index * this.#idStep
    const insertedIds = insertId ? Array.from({ length: affectedRows }, keyAt) : undefined
    return { rows: [], affected: affectedRows, insertedIds, inTransaction, columns: () => [] }
  }
}
