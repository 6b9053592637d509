import type { AnyModel } from '../../../model/model.ts'
import type { Listing } from '../../../model/paging/listing.ts'
import type { Query } from '../../../model/query/query.ts'
import type { Path } from '../../../model/query-types.ts'
import type { RelationName, ToManyName } from '../../../model/row-types.ts'

type Resolved<Given> = Given extends () => infer Result ? Awaited<Result> : Given

export type RowIn<Given> =
  Resolved<Given> extends Listing<infer R> | { readonly rows: readonly (infer R)[] } | readonly (infer R)[] ? R : never

type PathIn<Given> =
  Given extends Query<infer M extends AnyModel, infer _Row, infer _Mode>
    ? Path<M> | (Exclude<RelationName<M>, ToManyName<M>> & string)
    : never

/** The properties of the rows and, for a model's query, the paths and relations that can be loaded. */
export type NameIn<Given> = (keyof RowIn<Given> & string) | PathIn<Resolved<Given>>
