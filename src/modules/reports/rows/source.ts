import type { Awaitable } from '../../../core/awaitable.ts'
import { message } from '../../../core/message.ts'
import { listing } from '../../../model/paging/array.ts'
import { Listing } from '../../../model/paging/listing.ts'
import { type ListingOutline, outlineOf } from '../../../model/reflect/listings.ts'
import type { AnyQuery } from '../../../model/reflect/rows.ts'
import type { AnyRow } from '../../../model/row-types.ts'
import { Groups } from '../../../model/summary/groups.ts'
import type { Projection } from '../../../model/summary/projection.ts'
import { invalidReport, TooLarge } from '../errors.ts'
import { type Facts, ofField, ofOutput, ofValues, valueIn } from './facts.ts'
import { loading, modelColumn, usualNames } from './model-columns.ts'
import { findColumn, RecordSet, sortedRows } from './record-set.ts'

export const MOST_IN_MEMORY = 100_000

type Given<R> = Listing<R> | { readonly rows: RecordSet<R>['rows'] } | readonly R[]

/** A query, its groups, a SQL statement, a record set or an array; or a function that gives one when it is needed. */
export type Rows<R> = Given<R> | (() => Awaitable<Given<R>>)

/** Rows of any origin, as tables and charts use them. */
export interface Source {
  /** Whether no policy guards them. */
  readonly isFromSql: boolean
  /** The columns for a table that names none. */
  readonly names: readonly string[]
  /** Their own order. */
  readonly sorts: readonly string[]
  /** Undefined if the viewer may not read it. */
  column(name: string): Awaitable<Facts | undefined>
  /** The rows with what these columns need, in their own order unless `sorts` has another. */
  rows(columns: readonly Facts[], sorts?: readonly string[]): Awaitable<Listing<AnyRow>>
  /** Throws if the query asks for what the viewer may not read. It reads no rows. */
  probe?(): Promise<unknown>
  /** Set if the database can work out figures about them. */
  readonly query?: AnyQuery
}

export async function inMemory(rows: Listing<AnyRow>, most = MOST_IN_MEMORY): Promise<AnyRow[]> {
  const all: AnyRow[] = []
  for await (const row of rows.stream()) {
    if (all.push(row) > most)
      throw new TooLarge(message('There are more than {max} rows to work on. Narrow the filters.', { max: most }))
  }
  return all
}

/** Columns are sorted by their `sort`, where they have one. */
function sortedHere(rows: readonly AnyRow[], columns: readonly Facts[], sorts: readonly string[]): Listing<AnyRow> {
  const sortable = columns
    .flatMap((column) => [column, ...(column.identity ?? [])])
    .map((column) => ({
      ...column,
      name: column.sort || column.name,
      read: (row: AnyRow) => valueIn(row, column),
    }))
  const known = sorts.filter((sort) => sortable.some(({ name }) => sort === name || sort === `-${name}`))
  return listing(sortedRows(rows, sortable, known))
}

function ofRecords(rows: readonly AnyRow[], columns: readonly Facts[], isFromSql: boolean): Source {
  return {
    isFromSql,
    names: columns.map(({ name }) => name),
    sorts: [],
    // Without rows there is no telling which names are right.
    column: (name) =>
      rows.length === 0 && !columns.some((one) => one.name === name)
        ? ofValues(name, [], true)
        : findColumn(columns, name),
    rows: (shown, sorts = []) => sortedHere(rows, shown, sorts),
  }
}

function ofArray(rows: readonly AnyRow[]): Source {
  if (rows.some((row) => typeof row !== 'object' || row === null))
    throw invalidReport('The rows of a report must be objects, with a property for each column.')
  const names = new Set(rows.flatMap((row) => Object.keys(row)))
  return ofRecords(
    rows,
    [...names].map((name) => ofValues(name, rows, true)),
    false,
  )
}

/** The first ten by one order, sorted by another, are still those ten. */
async function ordered(rows: Listing<AnyRow>, canSort: boolean, columns: readonly Facts[], sorts?: readonly string[]) {
  if (!sorts) return rows
  return canSort
    ? ((rows as unknown as AnyQuery).orderBy(...sorts) as unknown as Listing<AnyRow>)
    : sortedHere(await inMemory(rows), columns, sorts)
}

function ofQuery(query: AnyQuery, { info, spec, sorts, isWindowed }: ListingOutline & { is: 'rows' }): Source {
  const found = new Set<string>()
  return {
    isFromSql: false,
    names: usualNames(info, spec),
    sorts,
    query,
    probe: () => query.limit(0).all(),
    async column(name) {
      const facts = await modelColumn(info, spec, name)
      for (const one of facts ? [facts, ...(facts.identity ?? [])] : []) found.add(one.name)
      return facts
    },
    rows: (columns, order) =>
      ordered(loading(info, spec, query, [...found]) as unknown as Listing<AnyRow>, !isWindowed, columns, order),
  }
}

async function ofStatement(rows: Listing<AnyRow>, { fields, sorts }: ListingOutline & { is: 'sql' }): Promise<Source> {
  const first = await rows.first()
  const columns = Object.keys(first ?? fields).map((name) =>
    fields[name] ? ofField(name, fields[name]) : ofValues(name, [first ?? {}], false),
  )
  if (!first) return ofRecords([], columns, true)
  // A statement has no key to break ties, and without one its pages could overlap.
  const isPlain = (value: unknown): boolean => value === null || typeof value !== 'object' || value instanceof Date
  const ties = columns.flatMap(({ name, sort }) => (sort !== false && isPlain(first[name]) ? name : []))
  return {
    ...ofRecords([first], columns, true),
    sorts,
    rows: (shown, order) =>
      ordered(
        rows,
        true,
        shown,
        order && [...order, ...ties.filter((name) => !order.includes(name) && !order.includes(`-${name}`))],
      ),
  }
}

export async function sourceOf(given: Rows<unknown>): Promise<Source> {
  const rows = await (typeof given === 'function' ? given() : given)
  if (Array.isArray(rows)) return ofArray(rows)
  if (rows instanceof RecordSet) {
    const { columns, isFromSql } = RecordSet.factsOf(rows)
    return ofRecords(rows.rows as AnyRow[], columns, isFromSql)
  }
  if (!(rows instanceof Listing))
    throw invalidReport(
      'A part of a report has no rows.',
      'Give it a query, a SQL statement, a record set or an array.',
    )
  const listed = rows as Listing<AnyRow>
  const outline = outlineOf(listed)
  if (outline.is === 'rows') return ofQuery(listed as unknown as AnyQuery, outline)
  if (outline.is === 'sql') return ofStatement(listed, outline)
  if (outline.is === 'other') return ofArray(await inMemory(listed))
  const columns = outline.outputs.map(ofOutput)
  return {
    isFromSql: false,
    names: columns.map(({ name }) => name),
    sorts: outline.sorts,
    probe: () => (listed as Projection<AnyRow>).toSql(),
    column: (name) => findColumn(columns, name),
    rows: (shown, sorts) => ordered(listed, listed instanceof Groups && !outline.isWindowed, shown, sorts),
  }
}

/** The columns of these names that the viewer may read. */
export async function columnsOf(source: Source, names: readonly string[]): Promise<Facts[]> {
  return (await Promise.all(names.map((name) => source.column(name)))).filter((facts) => facts !== undefined)
}

/**
 * Reads rows into memory, to change them before they are shown. Their columns keep their labels and formats.
 *
 * @example (await recordSet(byCountry)).dropRows((row) => row.total === '0.00').orderBy('-total')
 */
export async function recordSet<R>(rows: Rows<R>): Promise<RecordSet<R>> {
  const source = await sourceOf(rows)
  const columns = await columnsOf(source, source.names)
  const all = await inMemory(await source.rows(columns))
  return new RecordSet(
    all as R[],
    columns.map((column) => ({ ...column, sort: undefined })),
    source.isFromSql,
  )
}
