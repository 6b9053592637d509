import { render } from '../../sql/render.ts'
import { NOTHING, type Sql, sql } from '../../sql/sql.ts'
import { accessOf, type Caller } from '../access.ts'
import { readRows } from '../caching.ts'
import type { Cursor } from '../paging/cursor.ts'
import { beyond, decodeSortValue } from '../paging/keyset.ts'
import { countWithin, Listing, refuseWindow, type Sought, type Window, within } from '../paging/listing.ts'
import type { Condition } from '../query/condition.ts'
import { type Ordering, orderSql, type Sorting, sortingOf } from '../query/order.ts'
import type { RawRow } from '../query/row-plan.ts'
import { type ShownSql, STREAM_BATCH } from '../query/rows.ts'
import { lockOrderSql, lockSql, openScope, windowSql } from '../query/select.ts'
import { isWindowed, type Spec } from '../query/spec.ts'
import type { Term } from '../query/term.ts'
import { and, compile, type Predicate, whereClause } from '../query/where.ts'
import { readerOf } from '../reader.ts'
import type { AnyRow } from '../row-types.ts'
import type { Output } from './outputs.ts'

/** Values worked out from a query's rows: one line for each row or, if `grouped`, for each group. */
export interface ProjectionSpec extends Window {
  readonly rows: Spec
  /** Outputs are only ever appended, because conditions and orders refer to them by position. */
  readonly outputs: readonly Output[]
  readonly grouped: boolean
  readonly having: Condition
  readonly order: readonly Ordering[]
}

export function projectionOf(rows: Spec, outputs: readonly Output[], grouped: boolean): ProjectionSpec {
  return { rows, outputs, grouped, having: true, order: [], limit: undefined, offset: 0 }
}

function slot(position: number): Sql {
  return sql.raw(`c${position}`)
}

/** An output, as `having` and `order by` see it. */
export function outputTerm(outputs: readonly Output[], position: number): Term {
  return { ...(outputs[position] as Output), sql: () => slot(position) }
}

interface Prepared {
  readonly source: Sql
  readonly having: Predicate
  readonly sortings: readonly Sorting[]
}

/**
 * Rows are read, grouped and then filtered in three nested statements. That way each expression is written once,
 * which matters because PostgreSQL does not see that two bound values are the same.
 */
export class Projection<R> extends Listing<R> {
  /** @internal */
  protected readonly caller: Caller
  /** @internal */
  protected readonly spec: ProjectionSpec

  /** @internal */
  constructor(caller: Caller, spec: ProjectionSpec) {
    super()
    this.caller = caller
    this.spec = spec
  }

  /** @internal */
  static specOf(projection: Projection<unknown>): ProjectionSpec {
    return projection.spec
  }

  async count(): Promise<number> {
    const { source, having } = await this.#prepare()
    const rows = await this.#read(sql`select count(*) ${source}${whereClause(having)}`)
    return countWithin(this.spec, Number(rows[0]?.[0]))
  }

  async *stream(): AsyncGenerator<R, void, undefined> {
    const statement = await this.#statement(this.spec)
    const batches = readerOf(this.caller, this.spec.rows.table).stream(statement, STREAM_BATCH)
    for await (const { rows } of batches) yield* this.#decode(rows)
  }

  /** The statement that `all()` would send, without sending it. */
  async toSql(): Promise<ShownSql> {
    const { text, values } = render(await this.#statement(this.spec), this.spec.rows.table.grammar)
    return { text, values }
  }

  protected get orderName(): string {
    const { outputs, order } = this.spec
    return JSON.stringify([
      outputs.map(({ name }) => name),
      order.map(({ term, descending }) => [term.name, descending]),
    ])
  }

  protected async slice(offset: number, limit: number | undefined): Promise<R[]> {
    return this.#decode(await this.#read(await this.#statement(within(this.spec, offset, limit))))
  }

  protected async seek(cursor: Cursor | undefined, limit: number): Promise<Sought<R>> {
    refuseWindow(this.spec)
    const { grammar } = this.spec.rows.table
    const { source, having, sortings } = await this.#prepare()
    if (sortings.length === 0) return { rows: await this.all(), positions: [] }
    const where = whereClause(and(having, beyond(cursor, sortings, grammar)))
    const values = sql.join(sortings.map(({ expression }, at) => sql`${expression} as ${sql.raw(`s${at}`)}`))
    const order = orderSql(sortings, grammar, cursor?.backwards)
    const raws = await this.#read(
      sql`select result.*, ${values} ${source}${where} order by ${order} ${grammar.limit(limit, 0)}`,
    )
    const first = this.spec.outputs.length
    const positions = raws.map((raw) =>
      sortings.map((sorting, at) => decodeSortValue(sorting, raw[first + at], grammar)),
    )
    return { rows: this.#decode(raws), positions }
  }

  async #prepare(): Promise<Prepared> {
    const { rows, outputs, grouped, having, order } = this.spec
    const { scope, where } = openScope(await accessOf(this.caller), rows)
    const inputs: Sql[] = []
    for (const [at, output] of outputs.entries()) inputs.push(sql`${await output.input(scope, where)} as ${slot(at)}`)
    const window = isWindowed(rows) ? windowSql(scope, rows) : lockOrderSql(scope, rows)
    let result = sql`select ${sql.join(inputs)} from ${scope.source}${whereClause(where)}${window}${lockSql(rows)}`

    const plain = outputs.flatMap(({ reduce }, at) => (reduce ? [] : at))
    if (grouped) {
      const reduced = outputs.map(({ reduce }, at) =>
        reduce ? sql`${reduce(slot(at), scope.grammar)} as ${slot(at)}` : slot(at),
      )
      const groups = plain.length > 0 ? sql` group by ${sql.join(plain.map(slot))}` : NOTHING
      result = sql`select ${sql.join(reduced)} from (${result}) as source${groups}`
    }
    // A group's own values break ties, as the key does for rows.
    const ties = (grouped ? plain : []).flatMap((at) => {
      const term = outputTerm(outputs, at)
      return term.caseless ? [term, { ...term, caseless: false }] : term
    })
    const sortings = [...order, ...ties.map((term) => ({ term, descending: false }))].map((one) =>
      sortingOf(one, scope),
    )
    return { source: sql`from (${result}) as result`, having: compile(having, scope), sortings }
  }

  async #statement(window: Window): Promise<Sql> {
    const { grammar } = this.spec.rows.table
    const { source, having, sortings } = await this.#prepare()
    const order = sortings.length > 0 ? sql` order by ${orderSql(sortings, grammar)}` : NOTHING
    const limit = isWindowed(window) ? sql` ${grammar.limit(window.limit, window.offset)}` : NOTHING
    return sql`select * ${source}${whereClause(having)}${order}${limit}`
  }

  async #read(statement: Sql): Promise<readonly RawRow[]> {
    return (await readRows(this.caller, this.spec.rows, statement)).rows
  }

  #decode(raws: readonly RawRow[]): R[] {
    const { grammar } = this.spec.rows.table
    const shown = this.spec.outputs.flatMap(({ name, kind, present, hidden }, at) =>
      hidden ? [] : { name, at, present, decode: grammar.decoder(kind.column) },
    )
    return raws.map((raw) => {
      const row: AnyRow = {}
      for (const { name, at, decode, present } of shown) {
        const value = raw[at] === null || !decode ? raw[at] : decode(raw[at])
        row[name] = present ? present(value) : value
      }
      return row as R
    })
  }
}
