import { setTimeout as sleep } from 'node:timers/promises'
import type { ColumnType } from '../column-type.ts'
import { failure } from '../database-error.ts'
import type { Result, ResultColumn, Statement } from '../driver.ts'
import { bareWords, Outline } from '../outline.ts'
import { narrow } from '../standard.ts'
import { isBusy, translateError } from './errors.ts'
import { addFunctions } from './functions.ts'
import type { SqliteDatabase, SqliteLibrary, SqliteStatement } from './library.ts'

const KEPT_STATEMENTS = 500
/** Up to the first semicolon, or for a trigger up to its `end`. */
const ONE_STATEMENT = /^[\s;]*(?:create\s+(?:temp\w*\s+)?trigger\b[\s\S]*?;\s*end\b|[^;]*)/i

interface Prepared {
  readonly statement: SqliteStatement
  readonly returnsRows: boolean
  readonly changesRows: boolean
}

/** One open SQLite connection. */
export class Handle {
  readonly #database: SqliteDatabase
  readonly #lockTimeoutMs: number
  readonly #prepared = new Map<string, Prepared>()

  constructor({ DatabaseSync }: SqliteLibrary, file: string, lockTimeoutMs: number, readOnly = false) {
    try {
      this.#database = new DatabaseSync(file, { enableForeignKeyConstraints: true, readOnly })
    } catch (error) {
      throw failure('connection_failed', new Error(`${(error as Error).message} (${file})`))
    }
    this.#lockTimeoutMs = lockTimeoutMs
    addFunctions(this.#database)
  }

  run(statement: Statement): Promise<Result> {
    return this.#whenUnlocked(() => this.#execute(statement))
  }

  async *stream({ text, values }: Statement, size: number): AsyncGenerator<Result> {
    // It is the first row that takes the lock for reading.
    const { statement, first, rest } = await this.#whenUnlocked(() => {
      const { statement } = this.#prepare(text)
      const rest = statement.iterate(...values.map(toBound))
      return { statement, first: rest.next(), rest }
    })
    if (first.done) return
    const columns = describe(statement)
    let rows = [narrowRow(first.value)]
    try {
      for (const row of rest) {
        if (rows.length < size) {
          rows.push(narrowRow(row))
          continue
        }
        yield { rows, affected: 0, columns: () => columns }
        rows = [narrowRow(row)]
        // Reading never waits, so without this pause a long stream would keep the server from answering anyone.
        await new Promise(setImmediate)
      }
    } catch (error) {
      throw translateError(error)
    }
    yield { rows, affected: 0, columns: () => columns }
  }

  /** Rolls back whatever transaction is open. */
  reset(): void {
    if (this.#database.isOpen && this.#database.isTransaction) this.#database.exec('rollback')
  }

  close(): void {
    this.#prepared.clear()
    if (this.#database.isOpen) this.#database.close()
  }

  /** SQLite's own way to wait for another process would block the event loop. */
  async #whenUnlocked<T>(attempt: () => T): Promise<T> {
    for (let deadline: number | undefined; ; await sleep(1 + Math.random() * 10)) {
      try {
        return attempt()
      } catch (error) {
        deadline ??= performance.now() + this.#lockTimeoutMs
        if (isBusy(error) && performance.now() <= deadline) continue
        // After a pause the stack lists those who await the answer, and not ten frames of Purlin's own.
        await Promise.resolve()
        throw translateError(error)
      }
    }
  }

  #execute({ text, values, fresh }: Statement): Result {
    const { statement, returnsRows, changesRows } = (!fresh && this.#prepared.get(text)) || this.#prepare(text)
    const bound = values.map(toBound)
    if (returnsRows) {
      const rows = statement.all(...bound).map(narrowRow)
      return { rows, affected: rows.length, columns: () => describe(statement) }
    }
    const { changes } = statement.run(...bound)
    // The figure lingers from earlier statements, so it counts only after one that sets it.
    return { rows: [], affected: changesRows ? Number(changes) : 0, columns: () => [] }
  }

  #prepare(text: string): Prepared {
    // SQLite would run the first and drop the rest without a word.
    if (text.includes(';') && /[^\s;]/.test(bareWords(text).replace(ONE_STATEMENT, ''))) {
      throw new Error('only one statement can be run at a time')
    }
    const statement = this.#database.prepare(text)
    statement.setReturnArrays(true)
    statement.setReadBigInts(true)
    const returnsRows = statement.columns().length > 0
    const prepared = { statement, returnsRows, changesRows: !returnsRows && new Outline(text).changesRows }
    if (this.#prepared.size >= KEPT_STATEMENTS) this.#prepared.clear()
    // Some pragmas take effect as they are prepared, so they must be prepared each time.
    if (!/^\s*pragma\b/i.test(text)) this.#prepared.set(text, prepared)
    return prepared
  }
}

export function toStored(value: unknown): unknown {
  // A number would be bound as a float, and 7 / 2 or '' || 7 would show it.
  if (typeof value === 'number') return Number.isSafeInteger(value) ? BigInt(value) : value
  if (typeof value === 'boolean') return value ? 1n : 0n
  if (value instanceof Date) return value.toISOString()
  // An empty array has no memory behind it, which SQLite takes for NULL.
  return value instanceof Uint8Array && value.length === 0 ? Buffer.alloc(1).subarray(0, 0) : value
}

/** Some libraries end a text at this character, so that it would equal, or be stored as, the part before it. */
function toBound(value: unknown): unknown {
  if (typeof value === 'string' && value.includes('\0')) throw new Error('a text cannot hold the character U+0000')
  return toStored(value)
}

function narrowRow(found: unknown): unknown[] {
  const row = found as unknown[]
  for (let index = 0; index < row.length; index++) {
    const value = row[index]
    if (typeof value === 'bigint') row[index] = narrow(value)
  }
  return row
}

function describe(statement: SqliteStatement): ResultColumn[] {
  return statement.columns().map(({ name, type }) => ({ name, type: declaredType(type ?? '') }))
}

function declaredType(declared: string): ColumnType | undefined {
  const [, precision, scale] = /^(?:decimal|numeric)\s*\((\d+),\s*(\d+)\)$/i.exec(declared) ?? []
  if (precision) return { type: 'decimal', precision: Number(precision), scale: Number(scale) }
  if (/^bool/i.test(declared)) return { type: 'boolean' }
  if (/^(?:datetime|timestamp)/i.test(declared)) return { type: 'instant' }
  return /^json/i.test(declared) ? { type: 'json' } : undefined
}
