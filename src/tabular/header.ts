import { message } from '../core/message.ts'
import { type FileFormat, type IsKnown, isEmpty, type Sheet, type SheetRow, textOf, Unreadable } from './sheet.ts'

/** How many rows that are not empty are looked through for the header. */
const SEARCHED_ROWS = 50
const LONGEST_HEADER = 200

export interface Header {
  readonly row: SheetRow
  /** How many of its cells are expected headers. */
  readonly known: number
  /** The rows that were looked at, above and beneath it. */
  readonly above: readonly SheetRow[]
  readonly beneath: readonly SheetRow[]
}

const filled = ({ cells }: SheetRow): number => cells.filter((cell) => !isEmpty(cell)).length

/** The row with the most expected names, unless that looks like chance. Then it is the first that is no mere title. */
export async function findHeader(
  rows: AsyncIterable<SheetRow>,
  isKnown: IsKnown,
  given: number | undefined,
): Promise<Header | undefined> {
  const top: SheetRow[] = []
  for await (const { number, cells } of rows) {
    if (number < (given ?? 0)) continue
    const row = { number, cells: cells.map((cell) => textOf(cell).trim().slice(0, LONGEST_HEADER)) }
    if (top.push(row) === SEARCHED_ROWS) break
  }
  const known = top.map(({ cells }) => cells.filter((cell) => cell !== '' && isKnown(textOf(cell))).length)
  const [most, widest] = [Math.max(...known), Math.max(...top.map(filled))]
  const at = given
    ? top.findIndex(({ number }) => number === given)
    : most >= 2 || most * 2 >= widest
      ? known.indexOf(most)
      : top.findIndex((row) => filled(row) * 2 > widest)
  const row = top[at]
  return row && { row, known: known[at] ?? 0, above: top.slice(0, at), beneath: top.slice(at + 1) }
}

export function noHeader(given: number | undefined, sheets?: readonly string[]): Unreadable {
  return given
    ? new Unreadable(message('This row is empty, so it cannot be the header.'), {
        row: given,
        option: 'headerRow',
        sheets,
      })
    : new Unreadable(message('This file is empty.'), { sheets })
}

/** The table that begins at a header. */
export function sheetFrom(
  { row, above }: Header,
  format: Omit<FileFormat, 'headerRow'>,
  allRows: () => AsyncIterable<SheetRow>,
  notes: Sheet['notes'],
): Sheet {
  const skipped = message('The header is in row {row}. What stands above it is left out.', { row: row.number })
  return {
    format: { ...format, headerRow: row.number },
    headers: row.cells.slice(0, row.cells.findLastIndex((cell) => cell !== '') + 1).map(textOf),
    get notes() {
      return above.length > 0 ? [...notes, skipped] : notes
    },
    async *rows() {
      for await (const one of allRows()) if (one.number > row.number) yield one
    },
  }
}
