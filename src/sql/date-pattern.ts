import type { ColumnType } from './column-type.ts'
import type { Spelling } from './spelling.ts'
import { type Sql, sql } from './sql.ts'

/** Where each part starts in `2027-01-31T09:30:00.000Z`. */
const PLACES = { YYYY: 0, MM: 5, DD: 8, HH: 11, mm: 14, ss: 17 }
const FRACTION_AT = 20
const PART = /YYYY|MM|DD|HH|mm|ss|S+/g
const NEEDED: Partial<Record<ColumnType['type'], readonly string[]>> = {
  instant: ['YYYY', 'MM', 'DD'],
  date: ['YYYY', 'MM', 'DD'],
  time: ['HH', 'mm'],
}

const ISO_PATTERN = /^YYYY-MM-DD(?:[ T]HH:mm(?::ss(?:\.S+)?)?(?:Z|\+00:00)?)?$/
/** ISO texts with different offsets sort by their local times. */
const ISO_SLACK = 2 * 86_400_000

export function isPattern(text: string): boolean {
  return /YYYY|HH/.test(text)
}

/** Fills a pattern from an ISO instant. */
function spell(pattern: string, iso: string): string {
  return pattern.replace(PART, (part) =>
    part.startsWith('S')
      ? iso.slice(FRACTION_AT, -1).padEnd(part.length, '0').slice(0, part.length)
      : iso.slice(PLACES[part as keyof typeof PLACES]).slice(0, part.length),
  )
}

/** The SQL that moves the parts of a text in one pattern into another. Parts that it lacks are zero. */
function rearranged(text: Sql, from: string, to: string): Sql {
  const pieces = (to.match(/YYYY|MM|DD|HH|mm|ss|SSS|./g) ?? []).map((part) => {
    if (part.length === 1) return sql.raw(`'${part}'`)
    const at = from.indexOf(part)
    return at < 0
      ? sql.raw(`'${'0'.repeat(part.length)}'`)
      : sql`substr(${text}, ${sql.raw(`${at + 1}, ${part.length}`)})`
  })
  return sql`(${sql.join(pieces, sql` || `)})`
}

/** Dates and times as text of a fixed width, such as `DD.MM.YYYY`. They are in UTC, and an empty text is no value. */
export function patternSpelling(pattern: string, type: ColumnType): Spelling | undefined {
  const parts: string[] = pattern.match(PART) ?? []
  const isComplete = NEEDED[type.type]?.every((part) => parts.includes(part))
  if (!isComplete || new Set(parts).size < parts.length || /[^\d TZ:./+_-]/.test(pattern.replace(PART, '')))
    return undefined
  const isIso = ISO_PATTERN.test(pattern)
  return {
    column: { type: 'text', max: pattern.length },
    slack: isIso ? ISO_SLACK : undefined,
    read(stored, grammar) {
      const text = sql`nullif(${grammar.cast(stored, { type: 'text' })}, '')`
      if (type.type === 'instant')
        return grammar.instants.fromIsoText(isIso ? text : rearranged(text, pattern, 'YYYY-MM-DD HH:mm:ss.SSS'))
      return grammar.cast(rearranged(text, pattern, type.type === 'date' ? 'YYYY-MM-DD' : 'HH:mm:ss'), type)
    },
    write(value: Date | string) {
      if (value instanceof Date) return spell(pattern, value.toISOString())
      return spell(pattern, type.type === 'date' ? `${value}T00:00:00.000Z` : `1970-01-01T${value}.000Z`)
    },
  }
}

/** The pattern's parts in a text, as ISO text without a zone. Nothing if the text has another form. */
export function readPattern(pattern: string, text: string): string | undefined {
  const form = new RegExp(`^${pattern.replace(/[.+]/g, '\\$&').replace(PART, (part) => `\\d{${part.length}}`)}$`)
  if (!form.test(text)) return undefined
  const part = (name: string, absent = '00'): string =>
    pattern.includes(name) ? text.slice(pattern.indexOf(name)).slice(0, name.length) : absent
  return `${part('YYYY', '1970')}-${part('MM', '01')}-${part('DD', '01')}T${part('HH')}:${part('mm')}:${part('ss')}`
}
