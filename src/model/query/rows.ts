import { render } from '../../sql/render.ts'
import { sql } from '../../sql/sql.ts'
import { accessOf, type Caller } from '../access.ts'
import { readRows } from '../caching.ts'
import { recordView } from '../history/views.ts'
import type { AnyModel } from '../model.ts'
import type { Cursor } from '../paging/cursor.ts'
import { beyond, decodeSortValue } from '../paging/keyset.ts'
import { countWithin, Listing, refuseArguments, refuseWindow, type Sought, within } from '../paging/listing.ts'
import { readerOf } from '../reader.ts'
import { missingRow } from '../refusals.ts'
import type { Lookup } from '../row-types.ts'
import { parseLookup } from './keys.ts'
import { finishRows, loadRows } from './load.ts'
import { orderSql } from './order.ts'
import { planRows, SelectList } from './row-plan.ts'
import { lockOrderSql, lockSql, openScope, planSelect, sortingsOf } from './select.ts'
import { narrowed, type Spec } from './spec.ts'
import { and, whereClause } from './where.ts'

/** Larger batches outlive two minor collections while they are worked on, and then fill the old generation. */
export const STREAM_BATCH = 500

const SINGLE = { single: true }

/** A statement as it would be sent. */
export interface ShownSql {
  readonly text: string
  readonly values: readonly unknown[]
}

/** The part of a query that reads rows. */
export class Rows<M extends AnyModel, R> extends Listing<R> {
  /** @internal */
  protected readonly caller: Caller
  /** @internal */
  protected readonly spec: Spec

  /** @internal */
  constructor(caller: Caller, spec: Spec) {
    super()
    this.caller = caller
    this.spec = spec
  }

  /**
   * Whose a query is, and what its calls have said.
   *
   * @internal
   */
  static partsOf(query: object): { readonly caller: Caller; readonly spec: Spec } {
    const { caller, spec } = query as Rows<AnyModel, unknown>
    return { caller, spec }
  }

  /**
   * The row with this key, or with these values of unique fields. A row that the visitor may not read is not found.
   *
   * @example await db(User).find({ email })
   */
  find(lookup: Lookup<M>): Promise<R | undefined> {
    return this.#one(lookup, false)
  }

  /** Like `find`, but throws `NotFound`, which is a 404. */
  get(lookup: Lookup<M>): Promise<R> {
    return this.#one(lookup, true) as Promise<R>
  }

  async #one(lookup: Lookup<M>, mustExist: boolean): Promise<R | undefined> {
    const spec = narrowed(this.spec, parseLookup(this.spec.table, lookup))
    const row = (await loadRows(accessOf(this.caller), spec, SINGLE))[0]
    if (!row && mustExist) throw missingRow(this.caller, spec)
    if (row && spec.table.history?.views) await recordView(await accessOf(this.caller), spec, row)
    return row as R | undefined
  }

  async count(...none: []): Promise<number> {
    refuseArguments('count', none)
    const { scope, where } = openScope(await accessOf(this.caller), this.spec)
    const { limit, offset, table, lock } = this.spec
    const source = sql`from ${scope.source}${whereClause(where)}`
    // With a limit, the database can stop counting once it is reached.
    const most = limit === undefined ? undefined : limit + offset
    const counted =
      limit === undefined && !lock
        ? source
        : sql`from (select 1 as one ${source}${lockOrderSql(scope, this.spec)} ${table.grammar.limit(most, 0)}${lockSql(this.spec)}) as counted`
    const { rows } = await readRows(this.caller, this.spec, sql`select count(*) ${counted}`)
    return countWithin(this.spec, Number(rows[0]?.[0]))
  }

  /** Whether any row matches. */
  async exists(...none: []): Promise<boolean> {
    refuseArguments('exists', none)
    return (await new Rows(this.caller, { ...this.spec, ...within(this.spec, 0, 1) }).count()) > 0
  }

  async *stream(...none: []): AsyncGenerator<R, void, undefined> {
    refuseArguments('stream', none)
    const { plan, statement } = planSelect(await accessOf(this.caller), this.spec, { named: true })
    for await (const { rows } of readerOf(this.caller, this.spec.table).stream(statement, STREAM_BATCH)) {
      yield* (await finishRows(plan, rows)) as R[]
    }
  }

  /** The statement that `all()` would send first, policy included, without sending it. */
  async toSql(): Promise<ShownSql> {
    const { text, values } = render(
      planSelect(await accessOf(this.caller), this.spec).statement,
      this.spec.table.grammar,
    )
    return { text, values }
  }

  protected get orderName(): string {
    return [this.spec.table.name, ...this.spec.order.map(({ term, descending }) => `${term.name} ${descending}`)].join()
  }

  protected slice(offset: number, limit: number | undefined): Promise<R[]> {
    const isWhole = offset === 0 && limit === undefined
    const spec = isWhole ? this.spec : { ...this.spec, ...within(this.spec, offset, limit) }
    return loadRows(accessOf(this.caller), spec) as Promise<R[]>
  }

  protected async seek(cursor: Cursor | undefined, limit: number): Promise<Sought<R>> {
    const { spec } = this
    const { grammar } = spec.table
    refuseWindow(spec)
    const { scope, where } = openScope(await accessOf(this.caller), spec)
    const list = new SelectList()
    const plan = planRows(list, scope, spec)
    const sortings = sortingsOf(scope, spec)
    const slots = sortings.map((sorting) => ({ sorting, at: list.add(sorting.expression) }))
    const source = sql`from ${scope.source}${whereClause(and(where, beyond(cursor, sortings, grammar)))}`
    const order = orderSql(sortings, grammar, cursor?.backwards)
    const { rows } = await readRows(
      this.caller,
      spec,
      sql`select ${list.toSql(true)} ${source} order by ${order} ${grammar.limit(limit, 0)}${lockSql(spec)}`,
    )
    return {
      rows: (await finishRows(plan, rows)) as R[],
      positions: rows.map((raw) => slots.map(({ sorting, at }) => decodeSortValue(sorting, raw[at], grammar))),
    }
  }
}
