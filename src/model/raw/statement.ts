import { isDeepStrictEqual } from 'node:util'
import type { FieldValue } from '../../fields/value-field.ts'
import type { Connection } from '../../sql/connection.ts'
import { hasCode } from '../../sql/database-error.ts'
import type { Result } from '../../sql/driver.ts'
import { bareWords, Outline } from '../../sql/outline.ts'
import { render } from '../../sql/render.ts'
import { Sql, sql } from '../../sql/sql.ts'
import type { Database } from '../database.ts'
import { badCursor, type Cursor } from '../paging/cursor.ts'
import { beyond, decodeSortValue } from '../paging/keyset.ts'
import { Listing, type Sought } from '../paging/listing.ts'
import { invalidQuery } from '../query/condition.ts'
import { orderSql, parseSort, type Sorting } from '../query/order.ts'
import { type ShownSql, STREAM_BATCH } from '../query/rows.ts'
import { whereClause } from '../query/where.ts'
import type { Sort } from '../query-types.ts'
import { type ColumnFields, decodeRows } from './decode.ts'
import { invalidSql, notAQuery, runRaw, streamRaw } from './run.ts'

/** Clauses that no limit can follow. */
const ENDS_ITSELF = /\b(?:limit|offset|fetch|for|lock|values)\b/i

interface RawOptions {
  readonly connection?: string
  readonly fields?: ColumnFields
  readonly sorts?: readonly string[]
}

export interface RunResult {
  /** The rows that the statement matched. */
  readonly affected: number
  /** The key that the database gave to the first inserted row. */
  readonly insertedId: number | undefined
}

/** A closing semicolon would stand in the way of whatever is put around the statement. */
function withoutSemicolon({ texts, values }: Sql): Sql {
  const last = texts.at(-1) ?? ''
  return new Sql([...texts.slice(0, -1), last.slice(0, /;\s*$/.exec(bareWords(last))?.index).trimEnd()], values)
}

/** One hand-written statement. Made by `sudo().sql`. */
export class RawStatement<R> extends Listing<R> {
  readonly #database: Database
  readonly #piece: Sql
  readonly #options: RawOptions

  /** @internal */
  constructor(database: Database, piece: Sql, options: RawOptions = {}) {
    super()
    this.#database = database
    this.#piece = withoutSemicolon(piece)
    this.#options = options
  }

  /**
   * What `as()` and `orderBy()` have said.
   *
   * @internal
   */
  static optionsOf(statement: RawStatement<unknown>): RawOptions {
    return statement.#options
  }

  /** Sends it to a named connection. Default: that of the transaction around it, or else `main`. */
  on(connection: string): RawStatement<R> {
    return this.#with({ connection })
  }

  /**
   * Says what its columns hold, so that they read the same on every database.
   *
   * @example statement.as({ total: field.decimal({ precision: 12, scale: 2 }), paid: field.boolean() })
   */
  as<Fields extends ColumnFields>(
    fields: Fields,
  ): RawStatement<{ -readonly [Name in keyof Fields]: FieldValue<Fields[Name]> }> {
    return this.#with({ fields })
  }

  /** Sorts its rows by their columns. Paging by cursor needs this, with columns that together are unique. */
  orderBy(...sorts: Sort<keyof R & string>[]): RawStatement<R> {
    return this.#with({ sorts })
  }

  /** Runs a statement that gives no rows. */
  async run(): Promise<RunResult> {
    const { affected, insertedIds } = await this.#send(this.#piece, true)
    return { affected, insertedId: insertedIds?.[0] }
  }

  override async first(): Promise<R | undefined> {
    const { onlyReads, outer } = this.#outline
    return (await this.slice(0, onlyReads && !ENDS_ITSELF.test(outer) ? 1 : undefined))[0]
  }

  async count(): Promise<number> {
    return Number((await this.#send(sql`select count(*) from ${this.#nested}`)).rows[0]?.[0])
  }

  async *stream(): AsyncGenerator<R, void, undefined> {
    const connection = this.#connection
    for await (const batch of streamRaw(connection, render(this.#sorted, connection.grammar), STREAM_BATCH)) {
      yield* this.#decode(batch)
    }
  }

  /** The text and the values, without sending them. */
  toSql(): ShownSql {
    const { text, values } = render(this.#sorted, this.#connection.grammar)
    return { text, values }
  }

  /** Other libraries send a statement when it is awaited. Here, such a write would be lost without a word. */
  // biome-ignore lint/suspicious/noThenProperty: it is there to catch an await
  protected get then(): unknown {
    if (this.#outline.onlyReads) return undefined
    return () => {
      throw invalidSql(
        'This statement was awaited, but never sent.',
        'End it with .run(), or with .all() for its rows.',
      )
    }
  }

  protected get orderName(): string {
    return String(this.#options.sorts)
  }

  protected async slice(offset: number, limit: number | undefined): Promise<R[]> {
    if (limit === undefined) return this.#decode(await this.#send(this.#sorted))
    const { onlyReads, outer } = this.#outline
    if (!onlyReads) throw notAQuery('paged')
    // MariaDB forgets the order of a nested statement without a limit, so it is nested only if it must be.
    const whole =
      this.#sortings.length === 0 && ENDS_ITSELF.test(outer) ? sql`select * from ${this.#nested}` : this.#sorted
    return this.#decode(await this.#send(sql`${whole}\n${this.#connection.grammar.limit(limit, offset)}`))
  }

  protected async seek(cursor: Cursor | undefined, limit: number): Promise<Sought<R>> {
    const { grammar } = this.#connection
    const sortings = this.#sortings
    if (sortings.length === 0) {
      throw invalidQuery('A statement needs an order to be paged by cursor.', "Add .orderBy('id').")
    }
    const places = sql.join(sortings.map(({ expression }) => grammar.exactly?.(expression) ?? expression))
    const order = orderSql(sortings, grammar, cursor?.backwards)
    const from = (start: Cursor | undefined): Promise<Result> => {
      const source = sql`${this.#nested}${whereClause(beyond(start, sortings, grammar))}`
      return this.#send(sql`select ${places}, result.* from ${source} order by ${order} ${grammar.limit(limit, 0)}`)
    }
    const { rows, columns } = await from(cursor).catch(async (error: unknown) => {
      // Only the database knows the types of these columns, so it is the one to find a value that does not fit.
      const blamesCursor = cursor && hasCode(error, 'statement_failed') && (await from(undefined).catch(() => false))
      throw blamesCursor ? badCursor() : error
    })
    const positions = rows.map((row) => sortings.map((sorting, at) => decodeSortValue(sorting, row[at], grammar)))
    if (rows.length === limit && isDeepStrictEqual(positions.at(-1), positions.at(-2))) {
      throw invalidSql(
        `Two rows are equal in ${this.orderName}, so paging by cursor would skip one.`,
        'End orderBy() with a unique column.',
      )
    }
    const own = <T>(items: readonly T[]): T[] => items.slice(sortings.length)
    return { rows: this.#decode({ rows: rows.map(own), affected: 0, columns: () => own(columns()) }), positions }
  }

  get #connection(): Connection {
    const { connections } = this.#database
    const { connection } = this.#options
    return (connection === undefined && connections.transactions.current()?.connection) || connections.get(connection)
  }

  get #outline(): Outline {
    const { grammar } = this.#connection
    return new Outline(render(this.#piece, grammar).text, grammar.quoting)
  }

  get #sortings(): Sorting[] {
    return (this.#options.sorts ?? []).map(parseSort).map(({ name, descending }) => {
      const field = this.#options.fields?.[name]
      return {
        name,
        descending,
        expression: sql.id('result', name),
        // Other values are compared as they are stored, which may be finer than what their field gives.
        kind: field?.kind.column.type === 'decimal' ? field.kind : undefined,
        nullable: !field || field.settings.optional === true,
      }
    })
  }

  get #nested(): Sql {
    if (!this.#outline.onlyReads) throw notAQuery('counted, sorted or paged')
    return sql`(${this.#piece}\n) as result`
  }

  get #sorted(): Sql {
    const sortings = this.#sortings
    if (sortings.length === 0) return this.#piece
    return sql`select * from ${this.#nested} order by ${orderSql(sortings, this.#connection.grammar)}`
  }

  #send(piece: Sql, wantsKeys = false): Promise<Result> {
    const connection = this.#connection
    return runRaw(connection, { ...render(piece, connection.grammar), wantsKeys }, this.#database.schema.tables)
  }

  #decode(result: Result): R[] {
    return decodeRows(result, this.#connection.grammar, this.#options.fields) as R[]
  }

  #with<Next>(changes: RawOptions): RawStatement<Next> {
    return new RawStatement(this.#database, this.#piece, { ...this.#options, ...changes })
  }
}
