import type { Listing } from '../paging/listing.ts'
import type { Ordering } from '../query/order.ts'
import { Query } from '../query/query.ts'
import { isWindowed, type Spec } from '../query/spec.ts'
import type { ColumnFields } from '../raw/decode.ts'
import { RawStatement } from '../raw/statement.ts'
import type { Output } from '../summary/outputs.ts'
import { Projection } from '../summary/projection.ts'
import type { ModelInfo } from './model-info.ts'
import type { AnyQuery } from './rows.ts'

/** What is known of a listing's rows before it runs. */
export type ListingOutline = {
  /** Its own order, as `orderBy` takes it. */
  readonly sorts: readonly string[]
  /** Whether it has a limit or an offset, so that another order would give other rows. */
  readonly isWindowed: boolean
} & (
  | { readonly is: 'rows'; readonly info: ModelInfo; readonly spec: Spec }
  | { readonly is: 'summary'; readonly outputs: readonly Output[] }
  | { readonly is: 'sql'; readonly fields: ColumnFields }
  | { readonly is: 'other' }
)

const sortsOf = (order: readonly Ordering[]): string[] =>
  order.map(({ term, descending }) => (descending ? '-' : '') + term.name)

export function outlineOf(listing: Listing<unknown>): ListingOutline {
  if (listing instanceof Query) {
    const { spec, caller } = Query.partsOf(listing)
    const info = caller.db.describe(spec.table.model)
    return { is: 'rows', info, spec, sorts: sortsOf(spec.order), isWindowed: isWindowed(spec) }
  }
  if (listing instanceof Projection) {
    const spec = Projection.specOf(listing)
    const outputs = spec.outputs.filter(({ hidden }) => !hidden)
    return { is: 'summary', outputs, sorts: sortsOf(spec.order), isWindowed: isWindowed(spec) }
  }
  if (!(listing instanceof RawStatement)) return { is: 'other', sorts: [], isWindowed: false }
  const { fields = {}, sorts = [] } = RawStatement.optionsOf(listing)
  return { is: 'sql', fields, sorts, isWindowed: false }
}

/** A query for the same visitor that says what `spec` says. */
export function withSpec(query: AnyQuery, spec: Spec): AnyQuery {
  return new Query(Query.partsOf(query).caller, spec) as unknown as AnyQuery
}
