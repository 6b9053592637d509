import { snakeCase } from '../../core/names.ts'
import { field } from '../../fields/field.ts'
import { Refusal } from '../../fields/kind.ts'
import type { FoundColumn } from '../../sql/catalog.ts'
import { readPattern } from '../../sql/date-pattern.ts'
import type { StoredAs } from '../../sql/spelling.ts'
import { isNumber, isText, type Reading } from './reading.ts'

const TIME_NAME = /(?:^|_)(?:at|on|date|day|time|timestamp|ts|created|updated|modified|expires|born)(?:_|$)|date$/
const ISO = /^(\d{4}-\d\d-\d\d)(?:([ T])(\d\d:\d\d)(?:(:\d\d)(?:\.(\d{1,9}))?)?(Z|[+-]\d\d:\d\d)?)?$/
const OWN_INSTANT = 'YYYY-MM-DDTHH:mm:ss.SSSZ'
const OWN_DATE = 'YYYY-MM-DD'

// biome-ignore format: one line reads better
const DATES = ['DD.MM.YYYY', 'DD/MM/YYYY', 'MM/DD/YYYY', 'DD-MM-YYYY', 'MM-DD-YYYY', 'YYYY/MM/DD', 'YYYY.MM.DD']
const PATTERNS = DATES.flatMap((date) => [date, `${date} HH:mm`, `${date} HH:mm:ss`])
const ALL_DIGITS = ['YYYYMMDD', 'YYYYMMDDHHmmss']

/** From about 1980 to 2100, since smaller counts are more likely durations. Julian days go back further. */
const COUNTS = [
  ['unixSeconds', 3e8, 4.2e9],
  ['unixMilliseconds', 3e11, 4.2e12],
  ['julianDay', 2.3e6, 2.5e6],
] as const

function isInstant(local: string | undefined): boolean {
  return !local?.includes('T24') && !(field.instant().kind.accept(`${local}Z`) instanceof Refusal)
}

function isoPattern(text: string): string | undefined {
  const [, date, gap, time, seconds = '', fraction, zone = ''] = ISO.exec(text) ?? []
  if (!isInstant(`${date}T${time ?? '00:00'}${seconds}`)) return undefined
  if (!time) return OWN_DATE
  const places = fraction ? `.${'S'.repeat(fraction.length)}` : ''
  return `${OWN_DATE}${gap}HH:mm${seconds && ':ss'}${places}${zone.length > 1 ? '+00:00' : zone}`
}

function commonest(items: readonly string[]): string | undefined {
  const counts = new Map<string, number>()
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1)
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0]
}

function readIso(column: FoundColumn, texts: readonly string[], isExact: boolean): Reading | undefined {
  const patterns = texts.map(isoPattern)
  if (!patterns.every(isText)) return undefined
  const pattern = commonest(patterns.filter((found) => found !== OWN_DATE))
  if (!pattern) return { kind: 'date', storedAs: isExact ? undefined : OWN_DATE }
  if (column.type?.type === 'date' && texts.every((text) => /^[ T0:.Z]*$/.test(text.slice(OWN_DATE.length)))) {
    return { kind: 'date', storedAs: `${OWN_DATE}${pattern.slice(OWN_DATE.length).replace(/[HmsS]/g, '0')}` }
  }
  const isOwn = isExact && patterns.every((found) => found === OWN_INSTANT)
  return { kind: 'instant', storedAs: isOwn ? undefined : (pattern as StoredAs) }
}

function readPatterns(patterns: readonly string[], texts: readonly string[]): Reading | undefined {
  const fitting = patterns.filter((pattern) => texts.every((text) => isInstant(readPattern(pattern, text))))
  const [pattern, rival] = fitting
  const kind = pattern?.includes('HH') ? 'instant' : 'date'
  if (!rival) return pattern === undefined ? undefined : { kind, storedAs: pattern as StoredAs }
  const ways = fitting.map((found) => `field.${kind}().storedAs('${found}')`).join(' or ')
  return { kind: 'text', note: `holds dates whose day and month cannot be told apart, so it is text. Use ${ways}.` }
}

function readClock(texts: readonly string[], isExact: boolean): Reading | undefined {
  const pattern = ['HH:mm:ss', 'HH:mm'].find((form) => texts.every((text) => isInstant(readPattern(form, text))))
  if (!pattern) return undefined
  return { kind: 'time', storedAs: isExact && pattern === 'HH:mm:ss' ? undefined : (pattern as StoredAs) }
}

/** Recognises dates and times among texts and numbers. A number counts only if its column's name or type says so. */
export function readTimes(column: FoundColumn, values: readonly unknown[]): Reading | undefined {
  const filled = values.filter((value) => value !== '')
  // An empty text reads as null, which a required field must not give.
  if (filled.length === 0 || (filled.length < values.length && !column.optional)) return undefined
  const isDeclared = ['instant', 'date', 'time'].includes(column.type?.type ?? '')
  const isExpected = isDeclared || TIME_NAME.test(snakeCase(column.name))
  const isExact = column.fit === 'loose' && filled.length === values.length
  const digits = isExpected ? readPatterns(ALL_DIGITS, filled.map(String)) : undefined
  if (filled.every(isText)) {
    const clock = isExpected ? readClock(filled, isExact) : undefined
    return readIso(column, filled, isExact) ?? readPatterns(PATTERNS, filled) ?? digits ?? clock
  }
  if (!isExpected || !values.every(isNumber)) return undefined
  // Zero is how many programs say "never". It reads as 1970.
  const counts = values.filter((value) => value !== 0)
  const [storedAs] =
    COUNTS.find(([name, least, most]) => {
      const isPlausible =
        name !== 'julianDay' || isDeclared || (column.type?.type === 'float' && counts.length === values.length)
      return isPlausible && counts.length > 0 && counts.every((count) => count >= least && count <= most)
    }) ?? []
  return digits ?? (storedAs && { kind: 'instant', storedAs })
}
