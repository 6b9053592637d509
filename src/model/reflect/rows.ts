import type { CursorPageOf, CursorPageOptions, PageOf, PageOptions } from '../paging/listing.ts'
import type { Action } from '../policy.ts'
import type { AnyRow } from '../row-types.ts'

/** Rows that can be read, whatever they are of. */
export interface ReadableRows {
  all(): Promise<AnyRow[]>
  first(): Promise<AnyRow | undefined>
  count(): Promise<number>
  page(options?: PageOptions): Promise<PageOf<AnyRow>>
  cursorPage(options?: CursorPageOptions): Promise<CursorPageOf<AnyRow>>
  stream(): AsyncGenerator<AnyRow, void, undefined>
}

/** The groups of a query whose model is known only at run time. */
export interface AnyGroups extends ReadableRows {
  aggregate(figures: object): AnyGroups
  having(filter: object): AnyGroups
  orderBy(...sorts: string[]): AnyGroups
  limit(count: number): AnyGroups
}

/** A query whose model is known only at run time. It is an ordinary `Query`, with names checked as it is built. */
export interface AnyQuery extends ReadableRows {
  where(filter: object): AnyQuery
  matching(text: string, options?: { readonly timeZone?: string }): AnyQuery
  query(text: string, options?: { readonly timeZone?: string }): ReadableRows
  orderBy(...sorts: string[]): AnyQuery
  select(...names: string[]): AnyQuery
  with(...names: string[]): AnyQuery
  with(name: string, refine: (rows: AnyQuery) => AnyQuery): AnyQuery
  withCount(name: string, options?: { readonly as: string; readonly where?: object }): AnyQuery
  withAllowed(...actions: Exclude<Action, 'create'>[]): AnyQuery
  withAtMost(rows: number): AnyQuery
  limit(count: number): AnyQuery
  offset(count: number): AnyQuery
  withDeleted(): AnyQuery
  onlyDeleted(): AnyQuery
  lock(): AnyQuery
  cached(ttl: number): AnyQuery
  everyRow(): AnyQuery
  groupBy(...groupings: (string | object)[]): AnyGroups
  aggregate(figures: object): Promise<AnyRow>

  may(action: Action): Promise<boolean>
  exists(): Promise<boolean>
  find(lookup: unknown): Promise<AnyRow | undefined>
  get(lookup: unknown): Promise<AnyRow>

  create(values: AnyRow): Promise<AnyRow>
  createMany(rows: readonly AnyRow[]): Promise<AnyRow[]>
  update(lookup: unknown, changes: AnyRow, check?: { readonly version?: number | undefined }): Promise<AnyRow>
  updateMany(changes: AnyRow): Promise<number>
  upsert(values: AnyRow, options?: { readonly by?: readonly string[]; readonly update?: AnyRow }): Promise<AnyRow>
  delete(lookup: unknown, check?: { readonly version?: number | undefined }): Promise<void>
  deleteMany(): Promise<number>
  restore(lookup: unknown): Promise<AnyRow>
  restoreMany(): Promise<number>
  purge(lookup: unknown): Promise<void>
  purgeMany(): Promise<number>
}
