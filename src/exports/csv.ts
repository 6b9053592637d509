import { guarded } from '../tabular/csv/guard.ts'
import { isNumeric } from '../ui/value-format.ts'
import type { Writer } from './document.ts'
import { localText, localTimes } from './local-time.ts'
import { tablesOf, tableText } from './tables.ts'
import { DECIMAL, plainText, valueReader } from './values.ts'

/** Also the separators that a reader might guess, and spaces that it might trim. */
const NEEDS_QUOTES = /[",;|\t\r\n]|^\s|\s$/
/** Without it, Excel reads UTF-8 as Windows-1252. */
const BYTE_ORDER_MARK = '\uFEFF'

function textCell(text: string): string {
  const safe = guarded(text)
  return NEEDS_QUOTES.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe
}

/** Readers skip an empty line, so a lone empty cell is quoted. */
const line = (cells: readonly string[]): string => `${cells.join(',') || '""'}\r\n`

/** The document's first table, as RFC 4180 describes. */
export const writeCsv: Writer = async ({ timeZone }, document) => {
  const [table] = tablesOf(document)
  const localTime = localTimes(timeZone)
  const writers = table.columns.map((column) => {
    const [read, holdsNumbers] = [valueReader(column, localTime), isNumeric(column)]
    return (given: unknown): string => {
      const value = read(given)
      if (value instanceof Date) return localText(value, localTime(value))
      const text = plainText(value)
      const isNumber = Number.isFinite(value) || typeof value === 'bigint' || (holdsNumbers && DECIMAL.test(text))
      return isNumber ? text : textCell(text)
    }
  })
  const header = BYTE_ORDER_MARK + line(table.columns.map(({ label }) => textCell(label)))
  return tableText(table, header, (values) => line(writers.map((write, at) => write(values[at]))), '')
}
