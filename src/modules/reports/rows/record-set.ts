import type { Flat } from '../../../core/objects.ts'
import { refuseUnknownOptions } from '../../../core/options.ts'
import { suggest } from '../../../core/suggest.ts'
import { parseSort } from '../../../model/query/order.ts'
import type { Sort } from '../../../model/query-types.ts'
import type { AnyRow } from '../../../model/row-types.ts'
import { simpleLowerCase } from '../../../sql/caseless.ts'
import { isNumeric, type ValueFormat } from '../../../ui/value-format.ts'
import { invalidReport } from '../errors.ts'
import { type Facts, ofValues, reshaped, valueIn } from './facts.ts'
import { compareValues, type TotalName } from './totals.ts'

type Name<R> = keyof R & string

/** How a column that is added to a record set is shown. */
export interface AddedColumn extends ValueFormat {
  readonly label?: string
  readonly total?: TotalName
}

export function findColumn(columns: readonly Facts[], name: string): Facts {
  const found = columns.find((column) => column.name === name)
  if (found) return found
  const names = columns.map((column) => column.name)
  throw invalidReport(`The rows have no column "${name}".`, suggest(name, names) ?? `They have: ${names.join(', ')}.`)
}

/** A value as its column orders it. */
export function sortValue(row: AnyRow, column: Facts): unknown {
  const value = valueIn(row, column)
  return column.caseless && typeof value === 'string' ? simpleLowerCase(value) : value
}

export function sortedRows<R>(rows: readonly R[], columns: readonly Facts[], sorts: readonly string[]): R[] {
  const order = sorts.map(parseSort).map(({ name, descending }) => {
    const column = findColumn(columns, name)
    return { column, side: descending ? -1 : 1, numeric: isNumeric(column) }
  })
  const entries = rows.map((row) => ({ row, values: order.map(({ column }) => sortValue(row as AnyRow, column)) }))
  entries.sort((one, other) => {
    for (const [at, { side, numeric }] of order.entries()) {
      const [a, b] = [one.values[at], other.values[at]]
      const found =
        a === null || b === null ? Number(a === null) - Number(b === null) : compareValues(a, b, numeric) * side
      if (found !== 0) return found
    }
    return 0
  })
  return entries.map(({ row }) => row)
}

/** Rows in memory, with their columns in an order. Each method gives a new set. Made by `recordSet()`. */
export class RecordSet<R = AnyRow> {
  readonly rows: readonly R[]
  readonly #columns: readonly Facts[]
  readonly #isFromSql: boolean

  /** @internal */
  constructor(rows: readonly R[], columns: readonly Facts[], isFromSql: boolean) {
    this.rows = rows
    this.#columns = columns
    this.#isFromSql = isFromSql
  }

  /** @internal */
  static factsOf<R>(set: RecordSet<R>): { columns: readonly Facts[]; isFromSql: boolean } {
    return { columns: set.#columns, isFromSql: set.#isFromSql }
  }

  /** The names of its columns. */
  get columns(): Name<R>[] {
    return this.#columns.map(({ name }) => name as Name<R>)
  }

  /**
   * Adds a column at the end, or replaces the one of that name.
   *
   * @example set.addColumn('share', (row) => row.count / all, { format: 'percent' })
   */
  addColumn<Added extends string, Value>(
    name: Added,
    value: (row: R, at: number) => Value,
    options: AddedColumn = {},
  ): RecordSet<Flat<Omit<R, Added> & { [N in Added]: Value }>> {
    refuseUnknownOptions('addColumn()', options, ['label', 'total', 'format', 'currency', 'unit', 'digits'])
    const rows = this.rows.map((row, at) => ({ ...row, [name]: value(row, at) }))
    const added = { ...reshaped(ofValues(name, rows, true), options), total: options.total }
    const columns = this.#columns.map((column) => (column.name === name ? added : column))
    return this.#with(rows, columns.includes(added) ? columns : [...columns, added])
  }

  /** Takes these columns out. */
  dropColumns<Dropped extends Name<R>>(...names: Dropped[]): RecordSet<Flat<Omit<R, Dropped>>> {
    const dropped = names.map((name) => findColumn(this.#columns, name))
    const rows = this.rows.map((row) =>
      Object.fromEntries(Object.entries(row as AnyRow).filter(([name]) => !names.includes(name as Dropped))),
    )
    return this.#with(
      rows,
      this.#columns.filter((column) => !dropped.includes(column)),
    )
  }

  /** Puts these columns first, in this order. */
  orderColumns(...names: Name<R>[]): RecordSet<R> {
    return this.#with(this.rows, [
      ...new Set([...names.map((name) => findColumn(this.#columns, name)), ...this.#columns]),
    ])
  }

  /** Adds rows at the end. What one leaves out is empty. */
  addRows(...rows: Partial<R>[]): RecordSet<R> {
    const empty = Object.fromEntries(this.columns.map((name) => [name, null]))
    const all = [...this.rows, ...rows.map((row) => ({ ...empty, ...row }))] as AnyRow[]
    const names = new Set(rows.flatMap((row) => Object.keys(row)))
    // An array without rows could not say what its columns are.
    return this.#with(
      all,
      this.#columns.length > 0 ? this.#columns : [...names].map((name) => ofValues(name, all, true)),
    )
  }

  /** Takes out the rows that `isDropped` picks. */
  dropRows(isDropped: (row: R, at: number) => unknown): RecordSet<R> {
    return this.#with(
      this.rows.filter((row, at) => !isDropped(row, at)),
      this.#columns,
    )
  }

  /** Sorts the rows as a query would. Those that tie keep their order. */
  orderBy(...sorts: Sort<Name<R>>[]): RecordSet<R> {
    return this.rows.length === 0 ? this : this.#with(sortedRows(this.rows, this.#columns, sorts), this.#columns)
  }

  #with<Next>(rows: readonly unknown[], columns: readonly Facts[]): RecordSet<Next> {
    return new RecordSet(rows as Next[], columns, this.#isFromSql)
  }
}
