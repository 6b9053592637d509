import type { AnyField, FieldValue } from '../../fields/value-field.ts'
import type { Connection } from '../../sql/connection.ts'
import type { Connections } from '../../sql/connections.ts'
import type { Result } from '../../sql/driver.ts'
import { render } from '../../sql/render.ts'
import { Sql, sql } from '../../sql/sql.ts'
import type { Cursor } from '../paging/cursor.ts'
import { beyond } from '../paging/keyset.ts'
import { Listing, type Sought } from '../paging/listing.ts'
import { invalidQuery } from '../query/condition.ts'
import { orderSql, parseSort, type Sorting } from '../query/order.ts'
import { type ShownSql, STREAM_BATCH } from '../query/rows.ts'
import { whereClause } from '../query/where.ts'
import type { Sort } from '../query-types.ts'
import type { AnyRow } from '../row-types.ts'
import { bareWords, rowsOf, runRaw } from './run.ts'

interface RawOptions {
  readonly connection?: string
  readonly fields?: Readonly<Record<string, AnyField>>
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
  return new Sql([...texts.slice(0, -1), (texts.at(-1) ?? '').trimEnd().replace(/;$/, '')], values)
}

/** One hand-written statement. Made by `sudo().sql`. */
export class RawStatement<R> extends Listing<R> {
  readonly #connections: Connections
  readonly #piece: Sql
  readonly #options: RawOptions

  constructor(connections: Connections, piece: Sql, options: RawOptions = {}) {
    super()
    this.#connections = connections
    this.#piece = withoutSemicolon(piece)
    this.#options = options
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
  as<Fields extends Readonly<Record<string, AnyField>>>(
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
    const connection = this.#connection
    const { affected, insertedIds } = await runRaw(
      connection,
      Object.assign(render(this.#piece, connection.grammar), { wantsKeys: true }),
    )
    return { affected, insertedId: insertedIds?.[0] }
  }

  override async first(): Promise<R | undefined> {
    // It may be a write with "returning", which no limit can be added to.
    return (await this.all())[0]
  }

  async count(): Promise<number> {
    return Number((await this.#send(sql`select count(*) from (${this.#piece}\n) as result`)).rows[0]?.[0])
  }

  async *stream(): AsyncGenerator<R, void, undefined> {
    for await (const batch of this.#connection.stream(this.#sorted, STREAM_BATCH)) yield* this.#decode(batch)
  }

  /** The text and the values, without sending them. */
  toSql(): ShownSql {
    const { text, values } = render(this.#sorted, this.#connection.grammar)
    return { text, values }
  }

  protected get orderName(): string {
    return String(this.#options.sorts)
  }

  protected async slice(offset: number, limit: number | undefined): Promise<R[]> {
    if (limit === undefined) return this.#decode(await this.#send(this.#sorted))
    // MariaDB forgets the order of a nested statement without a limit, so one is nested only if it has its own.
    const hasLimit = /\b(?:limit|offset|fetch)\b[^()]*$/i.test(bareWords(this.toSql().text))
    const whole = hasLimit ? sql`select * from (${this.#sorted}\n) as result` : this.#sorted
    return this.#decode(await this.#send(sql`${whole}\n${this.#connection.grammar.limit(limit, offset)}`))
  }

  protected async seek(cursor: Cursor | undefined, limit: number): Promise<Sought<R>> {
    const { grammar } = this.#connection
    const sortings = this.#sortings
    if (sortings.length === 0)
      throw invalidQuery('A statement needs an order to be paged by cursor.', "Add .orderBy('id').")
    const where = whereClause(beyond(cursor, sortings, grammar))
    const order = orderSql(sortings, grammar, cursor?.backwards)
    const rows = this.#decode(
      await this.#send(
        sql`select * from (${this.#piece}\n) as result${where} order by ${order} ${grammar.limit(limit, 0)}`,
      ),
    )
    return { rows, positions: rows.map((row) => sortings.map(({ name }) => (row as AnyRow)[name])) }
  }

  get #connection(): Connection {
    const { connection } = this.#options
    return (
      (connection === undefined && this.#connections.transactions.current()?.connection) ||
      this.#connections.get(connection)
    )
  }

  get #sortings(): Sorting[] {
    return (this.#options.sorts ?? []).map(parseSort).map(({ name, descending }) => {
      const field = this.#options.fields?.[name]
      return {
        name,
        descending,
        expression: sql.id('result', name),
        kind: field?.kind,
        nullable: !field || field.settings.optional === true,
      }
    })
  }

  get #sorted(): Sql {
    const sortings = this.#sortings
    if (sortings.length === 0) return this.#piece
    return sql`select * from (${this.#piece}\n) as result order by ${orderSql(sortings, this.#connection.grammar)}`
  }

  #send(piece: Sql): Promise<Result> {
    return runRaw(this.#connection, render(piece, this.#connection.grammar))
  }

  #decode(result: Result): R[] {
    const { grammar } = this.#connection
    const decoders = Object.entries(this.#options.fields ?? {}).map(
      ([name, { kind }]) => [name, grammar.decoder(kind.column) ?? ((stored: unknown) => stored)] as const,
    )
    return rowsOf(result, grammar, new Map(decoders)) as R[]
  }

  #with<Next>(changes: RawOptions): RawStatement<Next> {
    return new RawStatement(this.#connections, this.#piece, { ...this.#options, ...changes })
  }
}
