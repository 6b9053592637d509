import { plainCharacters, type Readings } from './read-number.ts'

const TIME = /^(\d{1,2})(?:(?:[:.]| ?h ?)(\d\d)(?:[:.](\d\d))?|(\d\d)| ?h)? ?(?:([ap])\.? ?m\.?|uhr)?$/i
const TRAILING_TIME = /^(.*?)(?:T|,? )(\d{1,2}(?::|h)\d\d.*|\d{1,2} ?[ap]\.? ?m\.?)$/i

function dateFormat(locale: string, options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
  return new Intl.DateTimeFormat(locale, { ...options, timeZone: 'UTC', calendar: 'gregory', numberingSystem: 'latn' })
}

function numericFormat(locale: string): Intl.DateTimeFormat {
  return dateFormat(locale, { year: 'numeric', month: '2-digit', day: '2-digit' })
}

function isoDate(year: string, month: string | number, day: string): string[] {
  const text = `${year}-${String(month).padStart(2, '0')}-${day.padStart(2, '0')}`
  // Date moves 30 February into March, so the day has to survive a round trip.
  return /^\d{4}-\d\d-\d\d$/.test(text) && new Date(`${text}T00:00:00Z`).getUTCDate() === Number(day) ? [text] : []
}

function bare(word: string): string {
  return word
    .toLowerCase()
    .normalize('NFD')
    .replace(/[\p{M}.]/gu, '')
}

/** The number of the one month that these words name, in the locale or else in English. */
function monthIn(words: readonly string[], locale: string): number | undefined {
  for (const language of [locale, 'en']) {
    // A month beside a day has another ending in many languages.
    const formats = [{ month: 'long' }, { month: 'long', day: 'numeric' }, { month: 'short' }] as const
    const writers = formats.map((options) => dateFormat(language, options))
    const months = Array.from({ length: 12 }, (_, index) => index + 1).filter((month) => {
      const parts = writers.flatMap((writer) => writer.formatToParts(Date.UTC(2001, month - 1, 1)))
      const names = parts.filter(({ type }) => type === 'month').map(({ value }) => bare(value))
      return words.some((word) => word.length >= 3 && names.some((name) => name.startsWith(word)))
    })
    if (months.length === 1) return months[0]
  }
  return undefined
}

/** Whether the locale puts the day first, if it settles that for dates with this separator. */
function isDayFirst(locale: string, separator: string): boolean | undefined {
  // English is written both ways, so it takes a region to tell.
  if (locale === 'en') return undefined
  const parts = numericFormat(locale).formatToParts(0)
  const order = parts.flatMap(({ type }) => (type === 'literal' ? [] : type))
  const own = plainCharacters(parts.find(({ type }) => type === 'literal')?.value ?? '')
  return order[0] === 'year' || own !== separator.trim() ? undefined : order[0] === 'day'
}

/** The days, as `2027-01-31`, that a typed date can mean in a locale. A year must have all its four digits. */
export function readDate(typed: string, locale: string): Readings {
  const text = plainCharacters(typed)
  const numbers = text.match(/\d+/g) ?? []
  const [first = '', second = '', third = ''] = numbers
  if (numbers.length === 2) {
    const month = monthIn(text.match(/[\p{L}\p{M}]+/gu)?.map(bare) ?? [], locale)
    if (!month) return []
    return first.length === 4 ? isoDate(first, month, second) : isoDate(second, month, first)
  }
  if (numbers.length !== 3 || /[a-z]/i.test(text) || !/^\d/.test(text)) return []
  if (first.length === 4) return isoDate(first, second, third)

  const [dayFirst, monthFirst] = [isoDate(third, second, first), isoDate(third, first, second)]
  const readings = [...new Set([...dayFirst, ...monthFirst])]
  const settled = readings.length > 1 ? isDayFirst(locale, /\D+/.exec(text)?.[0] ?? '') : undefined
  return settled === undefined ? readings : settled ? dayFirst : monthFirst
}

/** A day as a person in the locale would type it, or in ISO form where that would not read back the same. */
export function writeDate(date: string, locale: string): string {
  const text = plainCharacters(numericFormat(locale).format(new Date(`${date}T00:00:00Z`)))
  return locale !== 'en' && readDate(text, locale).join() === date ? text : date
}

/** A typed time of day, such as `9.30`, `21h05` or `9 pm`, as `21:00:00`. */
export function readTime(typed: string): string | undefined {
  const [, written, minutes, seconds = '00', joined = '00', half] = TIME.exec(plainCharacters(typed)) ?? []
  const hour = Number(written)
  if (written === undefined || (half ? hour < 1 || hour > 12 : hour > 23)) return undefined
  const full = half ? (hour % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : hour
  const time = `${String(full).padStart(2, '0')}:${minutes ?? joined}:${seconds}`
  return /^\d\d:[0-5]\d:[0-5]\d$/.test(time) ? time : undefined
}

/** What a typed date with a time can mean, each as `2027-01-31T09:30:00`. */
export function readDateAndTime(typed: string, locale: string): Readings {
  const [, date = '', rest = ''] = TRAILING_TIME.exec(plainCharacters(typed)) ?? []
  const [, whole = '', fraction = ''] = /^(.*?)((?<=:\d\d:\d\d)\.\d{1,3})?$/.exec(rest) ?? []
  const time = readTime(whole)
  return time ? readDate(date, locale).map((day) => `${day}T${time}${fraction}`) : []
}
