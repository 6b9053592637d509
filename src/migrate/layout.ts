import { isPlainObject } from '../core/objects.ts'
import type { ColumnType } from '../sql/column-type.ts'
import type { ColumnShape, ForeignKeyShape, IndexShape, TableShape } from '../sql/ddl.ts'

export type ForeignKey = Omit<ForeignKeyShape, 'references'>

/** A table as migrations know it: without the connection's prefix, and without the indexes that its refs imply. */
export interface TableLayout {
  readonly name: string
  /** The name of its model, by which other tables' rows may point at it. */
  readonly model: string
  readonly columns: readonly ColumnShape[]
  readonly key: readonly string[]
  readonly increment: boolean
  readonly indexes: readonly IndexShape[]
  readonly foreignKeys: readonly ForeignKey[]
  /** An old migration, or one from another branch, still calls the table by the name that it had then. */
  readonly formerNames?: readonly string[]
  /** Purlin did not make it, or it refers to such a table. Only the database knows its exact definition. */
  readonly adopted?: boolean
  /** The module whose migration made it. */
  readonly module?: string | undefined
}

/** The tables of one connection, by name. */
export type Layout = ReadonlyMap<string, TableLayout>

export function sameNames(one: readonly string[], other: readonly string[]): boolean {
  return one.length === other.length && one.every((name, at) => name === other[at])
}

/** JSON in which the order of an object's keys makes no difference. */
export function canonical(value: unknown): string {
  return JSON.stringify(value, (_key, item: unknown) =>
    isPlainObject(item) ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1))) : item,
  )
}

/** The first table that two layouts disagree about, other than in the order of its parts. */
export function firstDifference(one: Layout, other: Layout): string | undefined {
  const essence = (table: TableLayout | undefined): unknown =>
    table && [
      table.key,
      table.increment,
      [...table.columns, ...table.indexes, ...table.foreignKeys].map(canonical).sort(),
    ]
  return [...one.keys(), ...other.keys()].find(
    (name) => canonical(essence(one.get(name))) !== canonical(essence(other.get(name))),
  )
}

/** The foreign keys that point at a table, its own included. */
export function referrers(layout: Layout, name: string): { table: TableLayout; key: ForeignKey }[] {
  return [...layout.values()].flatMap((table) =>
    table.foreignKeys.filter(({ to }) => to === name).map((key) => ({ table, key })),
  )
}

/** A column's type, without what else is said about the column. */
export function typeOf(column: ColumnType): string {
  if (column.type === 'decimal') return `decimal(${column.precision}, ${column.scale})`
  return 'max' in column && column.max !== undefined ? `${column.type}(${column.max})` : column.type
}

/** What the database is to hold for a table. The layout need not have this version of it. */
export function shapeOf(table: TableLayout, layout: Layout, prefix: string): TableShape {
  const indexes = [...table.indexes]
  // The longest first, since its index may serve a shorter one too.
  for (const { columns } of table.foreignKeys.toSorted((a, b) => b.columns.length - a.columns.length)) {
    const existing = [table.key, ...indexes.map((index) => index.columns)]
    const isServed = existing.some((names) => sameNames(names.slice(0, columns.length), columns))
    if (!isServed) indexes.push({ columns, unique: false })
  }
  return {
    name: prefix + table.name,
    columns: table.columns,
    key: table.key,
    increment: table.increment,
    indexes,
    foreignKeys: table.foreignKeys.map((key) => {
      const target = key.to === table.name ? table : (layout.get(key.to) as TableLayout)
      return { ...key, to: prefix + key.to, references: target.key }
    }),
  }
}

/**
 * Puts new tables in an order in which each refers only to earlier ones and to itself. Where they form a circle, a
 * table comes without the foreign keys that close it.
 */
export function inCreationOrder(tables: readonly TableLayout[]): { table: TableLayout; later: ForeignKey[] }[] {
  const waiting = new Map(tables.map((table) => [table.name, table]))
  const ordered: { table: TableLayout; later: ForeignKey[] }[] = []
  function visit(table: TableLayout, path: readonly string[]): void {
    waiting.delete(table.name)
    for (const { to } of table.foreignKeys) {
      const target = waiting.get(to)
      if (target) visit(target, [...path, table.name])
    }
    const later = table.foreignKeys.filter(({ to }) => path.includes(to))
    ordered.push({ table: { ...table, foreignKeys: table.foreignKeys.filter((key) => !later.includes(key)) }, later })
  }
  for (const table of waiting.values()) visit(table, [])
  return ordered
}

/** MariaDB's limit. PostgreSQL's is near it, and applies to each value once that is compressed. */
const MOST_INDEXED_BYTES = 3072

function indexedBytes(column: ColumnShape): number {
  if (column.type === 'text') return (column.max ?? Number.POSITIVE_INFINITY) * 4
  if (column.type === 'bytes') return column.max ?? Number.POSITIVE_INFINITY
  if (column.type === 'json') return Number.POSITIVE_INFINITY
  return column.type === 'uuid' ? 36 * 4 : column.type === 'decimal' ? 18 : 8
}

/** The columns of the first key or index that is too long for one of the databases. */
export function overlongIndex(table: TableLayout): readonly string[] | undefined {
  return [table.key, ...[...table.indexes, ...table.foreignKeys].map(({ columns }) => columns)].find((names) => {
    const columns = table.columns.filter(({ name }) => names.includes(name))
    return columns.reduce((bytes, column) => bytes + indexedBytes(column), 0) > MOST_INDEXED_BYTES
  })
}

export const OVERLONG_INDEX_FIX = `An index holds at most ${MOST_INDEXED_BYTES / 4} characters or ${MOST_INDEXED_BYTES} bytes in all. Give a smaller max, or index a hash of the value.`
