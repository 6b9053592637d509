import { message } from '../../core/message.ts'
import { columnLetter } from '../../tabular/sheet.ts'
import type { WorkContext } from '../../work/context.ts'
import type { ExportTable } from '../document.ts'
import { localTimes } from '../local-time.ts'
import { XML_DECLARATION } from '../markup.ts'
import { tableText, Unexportable } from '../tables.ts'
import { plainText } from '../values.ts'
import { type Cell, cellXml, textWidth } from './cell.ts'
import { type SheetColumn, sheetColumn } from './columns.ts'
import { SPREADSHEET, type Styles } from './styles.ts'

/** Beneath the header. */
const MOST_ROWS = 1_048_575
const MOST_COLUMNS = 16_384
const LONGEST_CELL = 32_767

/** In characters. */
const WIDTHS = { least: 6, most: 60, margin: 3, filterButton: 3 }
/** Printed, a sheet wider than this lies on its side. */
const WIDEST_UPRIGHT = 90

/** One table on its way into a workbook. */
export class Sheet {
  readonly #ctx: WorkContext
  readonly #table: ExportTable
  readonly #columns: readonly SheetColumn[]
  readonly #widths: number[]
  #rows = 0

  constructor(ctx: WorkContext, table: ExportTable, styles: Styles) {
    this.#ctx = ctx
    this.#table = table
    if (table.columns.length > MOST_COLUMNS) {
      const values = { max: ctx.format.number(MOST_COLUMNS), count: ctx.format.number(table.columns.length) }
      throw new Unexportable(
        message('An XLSX sheet holds at most {max} columns, and this table has {count}. Choose CSV.', values),
      )
    }
    const localTime = localTimes(ctx.timeZone)
    this.#columns = table.columns.map((column) => sheetColumn(ctx, column, styles, localTime))
    this.#widths = this.#columns.map(({ header }, at) => {
      this.#checkLength(header, at, 1)
      return Math.max(textWidth(header.text) + WIDTHS.filterButton, WIDTHS.least)
    })
  }

  /** The last column's letter and the last row's number, once it is written. */
  get end(): readonly [string, number] {
    return [columnLetter(Math.max(this.#columns.length - 1, 0)), this.#rows + 1]
  }

  async checkCount(): Promise<void> {
    this.#checkRows(await this.#table.count())
  }

  /** Reads every row, to refuse what does not fit while that can still be said, and to find the columns' widths. */
  async survey(): Promise<void> {
    const widths = this.#widths
    let index = 0
    for await (const { values, sums } of this.#table.rows()) {
      if (sums) continue
      for (const [at, cell] of this.#cellsOf(values, index++).entries()) {
        const known = widths[at] as number
        if (cell && known < WIDTHS.most) widths[at] = Math.max(known, cell.width ?? textWidth(cell.text))
      }
    }
  }

  async *xml(): AsyncGenerator<string> {
    const letters = this.#columns.map((_, at) => columnLetter(at))
    function rowXml(cells: readonly (Cell | undefined)[], place: number): string {
      const number = plainText(place)
      let xml = `<row r="${number}">`
      cells.forEach((cell, at) => {
        if (cell) xml += cellXml(letters[at] + number, cell)
      })
      return `${xml}</row>`
    }
    const widths = this.#widths.map((width) => Math.min(width, WIDTHS.most) + WIDTHS.margin)
    const columns = widths.map((width, at) => `<col min="${at + 1}" max="${at + 1}" width="${width}" customWidth="1"/>`)
    const headers = this.#columns.map(({ header }) => header)
    const start =
      `${XML_DECLARATION}<worksheet xmlns="${SPREADSHEET}"><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>` +
      `<sheetViews><sheetView workbookViewId="0"${this.#ctx.direction === 'rtl' ? ' rightToLeft="1"' : ''}>` +
      '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>' +
      `${columns.length > 0 ? `<cols>${columns.join('')}</cols>` : ''}<sheetData>${rowXml(headers, 1)}`
    const nextRow = (values: readonly unknown[]): string => rowXml(this.#cellsOf(values, this.#rows), ++this.#rows + 1)
    yield* tableText(this.#table, start, nextRow, '</sheetData>')
    const isWide = widths.reduce((sum, width) => sum + width, 0) > WIDEST_UPRIGHT
    yield `<autoFilter ref="A1:${this.end.join('')}"/>` +
      `<pageSetup fitToHeight="0" orientation="${isWide ? 'landscape' : 'portrait'}"/></worksheet>`
  }

  /** The limits are checked at each reading, since the rows can change between the two. */
  #cellsOf(values: readonly unknown[], index: number): (Cell | undefined)[] {
    this.#checkRows(index + 1)
    return this.#columns.map(({ cellOf }, at) => {
      const cell = cellOf(values[at])
      if (cell) this.#checkLength(cell, at, index + 2)
      return cell
    })
  }

  #checkRows(count: number): void {
    if (count <= MOST_ROWS) return
    const values = { max: this.#ctx.format.number(MOST_ROWS), count: this.#ctx.format.number(count) }
    throw new Unexportable(
      message(
        'An XLSX sheet holds at most {max} rows, and this table has {count}. Filter them, or choose CSV.',
        values,
      ),
    )
  }

  #checkLength({ text }: Cell, at: number, row: number): void {
    if (text.length <= LONGEST_CELL) return
    const { format } = this.#ctx
    throw new Unexportable(
      message('An XLSX cell holds at most {max} characters, and "{column}" in row {row} has {count}. Choose CSV.', {
        max: format.number(LONGEST_CELL),
        column: this.#table.columns[at]?.label.slice(0, 100) ?? '',
        row: format.number(row),
        count: format.number(text.length),
      }),
    )
  }
}
