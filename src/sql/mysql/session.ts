import type { FieldPacket, PoolConnection, ResultSetHeader } from 'mysql2'
import type { ColumnType } from '../column-type.ts'
import type { Result, ResultColumn, Statement } from '../driver.ts'
import type { ConnectionSettings } from '../settings.ts'
import { narrow } from '../standard.ts'
import { translateError } from './errors.ts'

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

  constructor(connection: PoolConnection) {
    this.#connection = connection
  }

  async setUp({ charset, lockTimeout, statementTimeout, readOnly }: ConnectionSettings): Promise<void> {
    const lockSeconds = Math.ceil(lockTimeout / 1000)
    const statements = [
      `set names ${charset} ${charset === 'utf8mb4' ? EXACT_COLLATION : ''}`,
      `set time_zone = '+00:00',
        sql_mode = 'STRICT_ALL_TABLES,NO_ZERO_DATE,NO_ZERO_IN_DATE,ERROR_FOR_DIVISION_BY_ZERO,NO_ENGINE_SUBSTITUTION,NO_AUTO_VALUE_ON_ZERO,PIPES_AS_CONCAT'
          /*M! ',SIMULTANEOUS_ASSIGNMENT' */,
        autocommit = 1, div_precision_increment = 4, max_sort_length = 4096, net_write_timeout = 3600,
        innodb_lock_wait_timeout = ${lockSeconds}, lock_wait_timeout = ${lockSeconds}, ${statementLimit(statementTimeout)}`,
      `set session transaction isolation level read committed${readOnly ? ', read only' : ''}`,
    ]
    for (const text of statements) await this.run({ text, values: [] })
    const { rows } = await this.run({ text: 'select @@auto_increment_increment', values: [] })
    this.#idStep = Number(rows[0]?.[0])
  }

  async run({ text, values }: Statement): Promise<Result> {
    const { error, answer, fields } = await new Promise<Reply>((resolve) => {
      const done = (error: unknown, answer: unknown, fields: FieldPacket[]): void => resolve({ error, answer, fields })
      // Only a prepared statement binds its values on the server, but not every statement can be prepared.
      if (values.length > 0) this.#connection.execute(text, values.map(toParameter) as string[], done)
      else this.#connection.query(text, done)
    })
    // Made here and not in the callback, so that its stack leads to the caller.
    if (error) throw translateError(error)
    if (!Array.isArray(answer)) return this.#written(answer as ResultSetHeader)
    const [first] = fields
    // A procedure answers with each of its results, and then a status.
    return Array.isArray(first)
      ? { ...this.#written(answer.at(-1)), ...toResult(answer[0], first) }
      : toResult(answer, fields)
  }

  async *stream({ text, values }: Statement, size: number): AsyncGenerator<Result> {
    // The server would count the time that it spends waiting for the reader.
    const untimed = `/*M! set statement max_statement_time = 0 for */ ${text}`
    const query = this.#connection.execute(untimed, values.map(toParameter) as string[])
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
    } catch (error) {
      throw translateError(error)
    } finally {
      this.#connection.removeListener('error', abort)
    }
    if (rows.length > 0) yield toResult(rows, fields)
  }

  release(broken: boolean): void {
    if (!broken) {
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

  #written({ affectedRows, insertId, serverStatus }: ResultSetHeader): Result {
    const inTransaction = (serverStatus & (IN_TRANSACTION | AUTOCOMMIT)) !== AUTOCOMMIT
    // One insert gets its keys in a single block.
    const keyAt = (_: unknown, index: number): number => Number(insertId) + index * this.#idStep
    const insertedIds = insertId ? Array.from({ length: affectedRows }, keyAt) : undefined
    return { rows: [], affected: affectedRows, insertedIds, inTransaction, columns: () => [] }
  }
}
