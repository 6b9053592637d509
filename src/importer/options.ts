import { PurlinError } from '../core/errors.ts'
import { countOption, refuseUnknownOptions } from '../core/options.ts'
import { canonicalZone } from '../core/time-zone.ts'
import type { ReadOptions } from '../tabular/sheet.ts'

export const MODES = ['upsert', 'insert', 'update'] as const
export const DECIMAL_MARKS = ['.', ','] as const
export const DATE_ORDERS = ['dmy', 'mdy'] as const
export const CENTURIES = [1900, 2000] as const
export const LIMITS = { bytes: 500_000_000, unpackedBytes: 2_000_000_000, rows: 1_048_576 }

export type DecimalMark = (typeof DECIMAL_MARKS)[number]
export type DateOrder = (typeof DATE_ORDERS)[number]

/** How a file is read, and what is done with its rows. */
export interface ImportOptions extends ReadOptions {
  /** `upsert`, the default, updates the rows that exist and adds the rest. The others do only one of the two. */
  readonly mode?: (typeof MODES)[number] | undefined
  /** The unique fields that tell which row is meant. Default: the key, if the file has it. */
  readonly by?: readonly string[] | undefined
  /** Where columns go, by their header or like `#C`. `null` leaves one out. The rest are matched by name or label. */
  readonly columns?: Readonly<Record<string, string | null>> | undefined
  /** The only fields that may be written. Columns for others are passed over. */
  readonly fields?: readonly string[] | undefined
  /** Default: what the file's other numbers show. */
  readonly decimalMark?: DecimalMark | undefined
  /** Whether the day or the month comes first. Default: what the file's other dates show. */
  readonly dateOrder?: DateOrder | undefined
  /** What is added to a year of two digits. Without it, such a year is refused. */
  readonly century?: (typeof CENTURIES)[number] | undefined
  /** Of times that name none. Default: the visitor's. */
  readonly timeZone?: string | undefined
  /** Stores texts exactly, without trimming or cleaning them. */
  readonly keepSpaces?: boolean | undefined
  /** The most bytes of the file, bytes of a workbook when unpacked, and rows. */
  readonly limits?: { readonly [Name in keyof typeof LIMITS]?: number | undefined } | undefined
  /** Called before the first row and after each batch, inside the transaction. If it throws, nothing is stored. */
  onProgress?(progress: { readonly done: number; readonly total: number }): unknown
}

export interface PreviewOptions extends ImportOptions {
  /** Tries only this many rows. Default: all. */
  readonly first?: number | undefined
}

// biome-ignore format: a list of words
export const OPTIONS = [
  'mode', 'by', 'columns', 'fields', 'decimalMark', 'dateOrder', 'century', 'timeZone', 'keepSpaces', 'limits',
  'onProgress', 'sheet', 'encoding', 'separator', 'headerRow',
] satisfies (keyof ImportOptions)[]

export function badOption(problem: string, fix?: string): PurlinError {
  return new PurlinError('invalid_import', problem, { status: 400, fix })
}

function checkChoice(name: string, value: unknown, choices: readonly unknown[]): void {
  if (value === undefined || choices.includes(value)) return
  const listed = choices.map((choice) => JSON.stringify(choice)).join(' or ')
  throw badOption(`The ${name} of an import cannot be ${JSON.stringify(value)}.`, `Give ${listed}.`)
}

/** Gives the limits that apply. */
export function checkOptions(options: PreviewOptions): typeof LIMITS {
  const { separator, timeZone, headerRow = 1, first = 1, limits = {} } = options
  checkChoice('mode', options.mode, MODES)
  checkChoice('decimal mark', options.decimalMark, DECIMAL_MARKS)
  checkChoice('date order', options.dateOrder, DATE_ORDERS)
  checkChoice('century', options.century, CENTURIES)
  countOption('The header row', headerRow)
  countOption('first', first)
  if (separator !== undefined && !/^[^"\r\n]$/.test(separator))
    throw badOption(`${JSON.stringify(separator)} cannot separate cells.`, 'Give one character, like ";".')
  if (timeZone !== undefined && !canonicalZone(timeZone))
    throw badOption(`There is no time zone "${timeZone}".`, 'Give one like Europe/Berlin.')
  refuseUnknownOptions('The limits of an import', limits, Object.keys(LIMITS))
  const limit = (name: keyof typeof LIMITS): number => countOption(`The limit on ${name}`, limits[name] ?? LIMITS[name])
  return { bytes: limit('bytes'), unpackedBytes: limit('unpackedBytes'), rows: limit('rows') }
}
