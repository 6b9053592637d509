import type { ColumnShape, TableShape } from '../ddl.ts'

/** 768 characters. Longer values go into a text or blob type. */
const LONGEST_INLINE = 3072
/** The server's limit for a row, and InnoDB's for the part of it that stays on the page, each with a margin. */
const ROW_BYTES = 65_000
const PAGE_BYTES = 7900
/** InnoDB may move a longer value off the page, but leaves one of up to 40 bytes there. */
const LONGEST_ON_PAGE = 255
const LEFT_ON_PAGE = 42

const TYPE_NAMES = {
  integer: 'bigint',
  bigint: 'bigint',
  float: 'double',
  boolean: 'boolean',
  date: 'date',
  time: 'time',
  instant: 'datetime(3)',
  uuid: 'varchar(36)',
  json: 'json',
}

/** The most bytes that a value takes, where its declared length decides that. */
function declaredBytes(column: ColumnShape): number | undefined {
  if (column.type === 'uuid') return 36 * 4
  if (column.type === 'json') return Number.POSITIVE_INFINITY
  if (column.type !== 'text' && column.type !== 'bytes') return undefined
  return (column.max ?? Number.POSITIVE_INFINITY) * (column.type === 'text' ? 4 : 1)
}

function staysInline(table: TableShape, column: ColumnShape, longest: number): boolean {
  if (column.type === 'uuid' || (declaredBytes(column) ?? 0) <= longest) return true
  return [table.key, ...table.indexes.map((index) => index.columns)].some((names) => names.includes(column.name))
}

function fits(table: TableShape, longest: number): boolean {
  let [row, page] = [0, 0]
  for (const column of table.columns) {
    const bytes = (declaredBytes(column) ?? (column.type === 'decimal' ? 18 : 8)) + 2
    const isInline = staysInline(table, column, longest)
    row += isInline ? bytes : 12
    page += isInline && bytes - 2 <= LONGEST_ON_PAGE ? bytes : LEFT_ON_PAGE
  }
  return row <= ROW_BYTES && page <= PAGE_BYTES
}

/** In a table too wide for its varchars, the longest give way. Neither the names nor the order of columns count. */
function longestInline(table: TableShape): number {
  const sizes = table.columns.map((column) => declaredBytes(column) ?? 0).filter((bytes) => bytes <= LONGEST_INLINE)
  return [...new Set(sizes)].sort((a, b) => b - a).find((longest) => fits(table, longest)) ?? 0
}

/** Gives the function that names the type of each of a table's columns. */
export function typeNamer(table: TableShape): (column: ColumnShape) => string {
  const longest = longestInline(table)
  return (column) => {
    if (column.type === 'decimal') return `decimal(${column.precision}, ${column.scale})`
    if (column.type !== 'text' && column.type !== 'bytes') return TYPE_NAMES[column.type]
    if (staysInline(table, column, longest)) return `${column.type === 'text' ? 'varchar' : 'varbinary'}(${column.max})`
    const bytes = declaredBytes(column) ?? 0
    return `${bytes < 2 ** 16 ? '' : bytes < 2 ** 24 ? 'medium' : 'long'}${column.type === 'text' ? 'text' : 'blob'}`
  }
}
