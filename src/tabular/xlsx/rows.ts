import { type Cell, isEmpty, LONGEST_ROW, MOST_COLUMNS, rowTooLarge, type SheetRow, textOf } from '../sheet.ts'
import type { Archive, Attributes } from './archive.ts'
import { dateCell, type NumberStyle, numberCell } from './numbers.ts'
import { RichText, type SharedStrings } from './strings.ts'

export interface Workbook {
  readonly archive: Archive
  readonly strings: SharedStrings
  readonly styles: readonly NumberStyle[]
  readonly epoch: 1900 | 1904
}

/** The column of an address like `AB7`, from 0. */
function columnOf(address: string): number {
  let column = 0
  for (let at = 0; address.charCodeAt(at) >= 65; at++) column = column * 26 + (address.charCodeAt(at) & 31)
  return column - 1
}

function cellOf({ strings, styles, epoch }: Workbook, { t: type, s: style }: Attributes, text: string): Cell {
  if (text === '' || type === 'str' || type === 'inlineStr') return text
  if (type === 's') return strings.get(Number(text))
  if (type === 'b') return { is: 'boolean', text: String(text === '1' || text === 'true') }
  if (type === 'e') return { is: 'error', text }
  if (type === 'd') return dateCell(text)
  return numberCell(text, styles[Number(style ?? 0)] ?? 0, epoch)
}

/** The rows of a sheet that are not empty. A formula gives the result that was saved with it. */
export async function* sheetRows(
  workbook: Workbook,
  part: string,
  onMerged?: (range: string) => void,
): AsyncGenerator<SheetRow> {
  const found: SheetRow[] = []
  const rich = new RichText()
  let [number, column, size] = [0, -1, 0]
  let cells: Cell[] = []
  let cell: Attributes | undefined
  let hasFormula = false

  function endCell(attributes: Attributes): void {
    const text = rich.take()
    // Programs that write formulas without calculating them leave no result.
    const isUncalculated = hasFormula && text === '' && attributes.t !== 'str'
    const value: Cell = isUncalculated ? { is: 'error', text: '=' } : cellOf(workbook, attributes, text)
    if (value === '') return
    size += textOf(value).length
    if (column >= MOST_COLUMNS || size > LONGEST_ROW) throw rowTooLarge(number)
    while (cells.length < column) cells.push('')
    cells[column] = value
  }

  const pieces = workbook.archive.scan(part, {
    open(name, attributes) {
      if (name === 'c') {
        cell = attributes()
        column = cell.r ? columnOf(cell.r) : column + 1
        hasFormula = false
      } else if (name === 'row') {
        number = Number(attributes().r) || number + 1
        column = -1
        size = 0
        cells = []
      } else if (name === 'f') hasFormula = true
      else if (name === 'mergeCell') onMerged?.(attributes().ref ?? '')
      else if (cell) rich.open(name)
    },
    text: (text) => rich.text(text),
    close(name) {
      rich.close(name)
      if (name === 'c' && cell) {
        endCell(cell)
        cell = undefined
      } else if (name === 'row' && !cells.every(isEmpty)) found.push({ number, cells })
    },
  })
  for await (const _ of pieces) yield* found.splice(0)
}
