import { type FormatName, formatNameOf } from '../ui/value-format.ts'
import type { ExportColumn } from './document.ts'
import type { LocalTime } from './local-time.ts'

/** Where each format's part lies in an ISO date and time. */
const PARTS: Partial<Record<FormatName, readonly [number, number]>> = {
  year: [0, 4],
  month: [0, 7],
  date: [0, 10],
  time: [11, 19],
}

export const DECIMAL = /^-?\d+(?:\.\d+)?$/
export const ISO_DAY = /^\d{4}-\d\d-\d\d$/

/** Gives what a column means by a value: of a date only the part that it shows, and `null` for nothing. */
export function valueReader(column: ExportColumn, localTime: (moment: Date) => LocalTime): (value: unknown) => unknown {
  const format = formatNameOf(column)
  const part = PARTS[format]
  return (value) => {
    if (value instanceof Date) {
      if (Number.isNaN(value.getTime())) return null
      return part ? new Date(localTime(value).shown).toISOString().slice(...part) : value
    }
    if (part && format !== 'time' && typeof value === 'string' && ISO_DAY.test(value)) return value.slice(...part)
    // A SQL statement gives the booleans of SQLite and MySQL as numbers.
    if (format === 'boolean' && (value === 0 || value === 1)) return value === 1
    return value instanceof Uint8Array ? Buffer.from(value).toString('base64') : (value ?? null)
  }
}

/** JSON has no exact form for a bigint but text. */
export function jsonText(value: unknown): string {
  if (typeof value === 'bigint') return `"${value}"`
  if (typeof value !== 'object') return JSON.stringify(value) ?? 'null'
  return JSON.stringify(value, (_key, part: unknown) => (typeof part === 'bigint' ? String(part) : part))
}

/** A value as programs write it, whatever the reader's language. */
export function plainText(value: unknown): string {
  // V8 caches what String() makes of a number in its old generation, which a million rows swell by tens of megabytes.
  if (Number.isFinite(value)) return JSON.stringify(value)
  if (value instanceof Date) return value.toISOString()
  return value === null ? '' : typeof value === 'object' ? jsonText(value) : String(value)
}
