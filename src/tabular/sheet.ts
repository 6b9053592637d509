import { PurlinError } from '../core/errors.ts'
import { inEnglish, type Message, message } from '../core/message.ts'

/** A cell of a workbook that is not text. Dates and times are in ISO form, without a zone. */
export interface TypedCell {
  readonly is: 'number' | 'date' | 'time' | 'boolean' | 'error'
  readonly text: string
  /** To how many digits its format fills a number with zeros, as for a postal code. */
  readonly digits?: number
}

export type Cell = string | TypedCell

export interface SheetRow {
  /** As a spreadsheet numbers it, from 1. */
  readonly number: number
  readonly cells: readonly Cell[]
}

/** The settings that overrule what is detected. */
export interface ReadOptions {
  /** The name of a workbook's sheet. */
  readonly sheet?: string | undefined
  /** Of a CSV file, such as `windows-1250` or `shift_jis`. */
  readonly encoding?: string | undefined
  /** The character between the cells of a CSV file. */
  readonly separator?: string | undefined
  /** The number of the row that names the columns, from 1. */
  readonly headerRow?: number | undefined
}

/** How a file was read. */
export interface FileFormat extends ReadOptions {
  readonly type: 'csv' | 'xlsx'
  readonly headerRow: number
  /** All the sheets of a workbook. */
  readonly sheets?: readonly string[]
}

/** The table in a file. */
export interface Sheet {
  readonly format: FileFormat
  readonly headers: readonly string[]
  /** What had to be assumed or was passed over. Some are only found by reading all rows. */
  readonly notes: readonly Message[]
  /** The rows beneath the header that are not empty. Each call reads the file anew. */
  rows(): AsyncIterable<SheetRow>
}

/** Whether a text is a header that the caller expects. It helps to find the header, the separator and the sheet. */
export type IsKnown = (header: string) => boolean

export const MOST_COLUMNS = 1000
export const LONGEST_ROW = 8_000_000

interface Whereabouts {
  readonly row?: number | undefined
  /** The option that would settle it. */
  readonly option?: string | undefined
  readonly sheets?: readonly string[]
}

/** A file that cannot be read as a table, or not without being told more. */
export class Unreadable extends PurlinError<'unreadable_file'> {
  declare readonly brief: Message
  readonly where: Whereabouts

  constructor(brief: Message, where: Whereabouts = {}) {
    super('unreadable_file', inEnglish(brief), { status: 422, brief })
    this.where = where
  }
}

export function notTabular(): Unreadable {
  return new Unreadable(message('This is neither a CSV file nor an XLSX workbook. Save it as one of those.'))
}

export function rowTooLarge(row?: number): Unreadable {
  const limits = { columns: MOST_COLUMNS, millions: LONGEST_ROW / 1e6 }
  return new Unreadable(
    message('A row can have at most {columns} columns and {millions} million characters.', limits),
    {
      row,
    },
  )
}

export function textOf(cell: Cell | undefined): string {
  return typeof cell === 'object' ? cell.text : (cell ?? '')
}

export function isEmpty(cell: Cell | undefined): boolean {
  return typeof cell !== 'object' && !cell?.trim()
}

/** `A` for the first column, and `AA` for the 27th. */
export function columnLetter(index: number): string {
  return (index < 26 ? '' : columnLetter(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26))
}
