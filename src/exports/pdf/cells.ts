import type { Anchor } from '../../charts/shapes.ts'
import { message } from '../../core/message.ts'
import { formatNameOf, formatted, isNumeric } from '../../ui/value-format.ts'
import type { WorkContext } from '../../work/context.ts'
import type { ExportColumn, ExportDocument, ExportRow, ExportTable } from '../document.ts'
import { Unexportable } from '../tables.ts'
import { DECIMAL, plainText } from '../values.ts'
import type { Typesetter } from './typesetter.ts'

export const BODY = { size: 8.5 }
export const STRONG = { size: 8.5, bold: true }
/** On each side of a cell. */
export const PADDING = 5

const MOST_ROWS = 50_000
const MOST_CHARACTERS = 5_000_000
/** Text is not wrapped more narrowly than the first, and a word that is longer than the second is broken. */
const [LEAST_WRAPPED, MOST_UNBROKEN, MOST_WANTED] = [75, 150, 320]

export interface Column {
  readonly label: string
  readonly anchor: Anchor
  /** The widths, with padding, that it can be read at and that it needs no wrapping at. */
  least: number
  wanted: number
}

export interface TextRow {
  readonly cells: readonly string[]
  readonly sums: ExportRow['sums']
}

/** A table as the reader will see it. */
export interface TextTable {
  readonly title: string
  readonly columns: readonly Column[]
  readonly rows: readonly TextRow[]
}

function textOf(ctx: WorkContext, column: ExportColumn, value: unknown): string {
  if (value === null || value === undefined || (value instanceof Date && Number.isNaN(value.getTime()))) return ''
  if (column.text) return column.text(value)
  if (value instanceof Uint8Array) return Buffer.from(value).toString('base64')
  // SQLite lets any column hold text.
  const misfit = isNumeric(column) && typeof value === 'string' && !DECIMAL.test(value)
  return misfit || formatNameOf(column) === 'text' ? plainText(value) : formatted(ctx, column, value)
}

function anchorOf(column: ExportColumn): Anchor {
  const { align = isNumeric(column) ? 'end' : 'start' } = column
  return align === 'center' ? 'middle' : align
}

function widen(type: Typesetter, column: Column, text: string, bold: boolean, wraps: boolean): void {
  const padded = (part: string): number => type.widthOf(part, bold ? STRONG : BODY) + 2 * PADDING + 0.5
  const whole = padded(text)
  column.wanted = Math.max(column.wanted, Math.min(whole, MOST_WANTED))
  if (whole <= column.least) return
  // Long text gets a wider column, or its rows would be very tall.
  const comfortable = Math.min(whole, bold ? 0 : LEAST_WRAPPED + whole / 30)
  const least = wraps ? text.split(/\s/).reduce((most, word) => Math.max(most, padded(word)), comfortable) : whole
  column.least = Math.max(column.least, Math.min(least, MOST_UNBROKEN))
}

/**
 * Reads the tables once and keeps their text: the widths of columns, the number of pages and any missing font are
 * known only after the last row, and a wide table's column groups must show the same rows.
 */
export async function readTables(
  ctx: WorkContext,
  type: Typesetter,
  { parts }: ExportDocument,
): Promise<Map<ExportTable, TextTable>> {
  const tables = parts.flatMap((part) => ('table' in part ? part.table : []))
  const checkRows = (count: number): void => {
    if (count <= MOST_ROWS) return
    const most = ctx.format.number(MOST_ROWS)
    throw new Unexportable(message('A PDF holds at most {most} rows. Narrow the filters, or choose CSV.', { most }))
  }
  let counted = 0
  for (const table of tables) counted += await table.count()
  checkRows(counted)

  const read = new Map<ExportTable, TextTable>()
  let [rowCount, characters] = [0, 0]
  for (const table of tables) {
    const columns = table.columns.map((column) => ({
      label: column.label,
      anchor: anchorOf(column),
      least: 0,
      wanted: 0,
    }))
    for (const column of columns) widen(type, column, column.label, true, true)
    const wraps = table.columns.map((column) => formatNameOf(column) === 'text')
    const rows: TextRow[] = []
    for await (const { values, sums } of table.rows()) {
      if (!sums) checkRows(++rowCount)
      const cells = table.columns.map((column, index) => sums?.texts?.[index] ?? textOf(ctx, column, values[index]))
      characters += cells.reduce((sum, { length }) => sum + Math.max(length, 1), sums?.label.length ?? 0)
      if (characters > MOST_CHARACTERS) {
        const most = ctx.format.number(MOST_CHARACTERS)
        throw new Unexportable(
          message('A PDF holds at most {most} characters. Narrow the filters, or choose CSV.', { most }),
        )
      }
      for (const [index, column] of columns.entries())
        widen(type, column, cells[index] ?? '', sums !== undefined, wraps[index] ?? true)
      rows.push({ cells, sums })
    }
    read.set(table, { title: table.title, columns, rows })
  }
  return read
}
