import type { ColumnType, DecimalType } from '../column-type.ts'
import type { CaselessPattern, Grammar } from '../grammar.ts'
import { NOTHING, Sql, sql } from '../sql.ts'
import { decodeLoosely, doubleQuoted, listed, wholeNumber } from '../standard.ts'
import { FLOAT_DIGITS } from './functions.ts'
import { toStored } from './handle.ts'

const LONGEST_PLAIN_LIST = 100
const LONGEST_ROUGH_PATTERN = 100

/** Whether a decimal is too long for a float, and so is stored as text. */
export function isLongDecimal(type: ColumnType): type is DecimalType {
  return type.type === 'decimal' && type.precision > FLOAT_DIGITS
}

function digits({ precision, scale }: DecimalType): Sql {
  return sql`${wholeNumber(precision)}, ${wholeNumber(scale)}`
}

function globLiteral(character: string): string {
  return '*?['.includes(character) ? `[${character}]` : character
}

/** A pattern for "like" that matches at least what these characters do. It knows the case of ASCII letters only. */
function roughPattern(characters: CaselessPattern['characters']): string {
  const parts = characters
    .slice(0, LONGEST_ROUGH_PATTERN)
    .map((forms) => (/^(?:[a-zA-Z]+|[^%])$/u.test(forms.join('')) ? forms[0] : '_'))
  return `%${parts.join('')}%`
}

/** Hexadecimal for bytes, since JSON has no spelling for them. */
function jsonItem(value: unknown): string {
  const stored = toStored(value instanceof Sql ? -(value.values[0] as number) : value)
  if (stored instanceof Uint8Array) return `"${Buffer.from(stored).toString('hex')}"`
  return typeof stored === 'bigint' ? String(stored) : JSON.stringify(stored)
}

const START_OF = {
  day: NOTHING,
  week: sql`, '-6 days', 'weekday 1'`,
  month: sql`, 'start of month'`,
  year: sql`, 'start of year'`,
}

export const grammar: Grammar = {
  name: 'sqlite',
  maxParameters: 32_766,
  returning: true,
  defaultRow: sql`default values`,
  instants: {
    fromIsoText: (text) => sql`strftime('%Y-%m-%dT%H:%M:%fZ', ${text})`,
    fromUnixTime: (milliseconds) => sql`strftime('%Y-%m-%dT%H:%M:%fZ', ${milliseconds} / 1000.0, 'unixepoch')`,
    toMilliseconds: (timestamp) => timestamp,
  },
  quote: doubleQuoted,
  placeholder: () => '?',
  countMarkers: (words) =>
    words.replace(/\[[^\]]*\]/g, '').match(/\?|(?<![:@])[:@][\p{L}\p{N}_]|(?<![\p{L}\p{N}_$])\$[\p{L}\p{N}_]/gu)
      ?.length ?? 0,

  inList(values, negated) {
    if (values.length <= LONGEST_PLAIN_LIST) return listed(values, negated)
    const item = values.some((value) => value instanceof Uint8Array) ? sql`unhex(value)` : sql`value`
    return listed([sql`select ${item} from json_each(${`[${values.map(jsonItem).join()}]`})`], negated)
  },

  encode(value, type) {
    if (type.type === 'json') return JSON.stringify(value)
    // The library for Node 20 binds a number this close above zero as zero, but keeps its negative.
    if (typeof value === 'number' && value > 0 && value < Number.EPSILON) return sql`(- ${-value})`
    return type.type === 'decimal' && !isLongDecimal(type) ? Number(value) : value
  },

  decoder: decodeLoosely,

  cast(expression, type) {
    if (type.type === 'decimal') return sql`purlin_decimal(${expression}, ${digits(type)})`
    if (type.type === 'integer' || type.type === 'bigint') return sql`cast(round(${expression}) as integer)`
    if (type.type === 'float') return sql`cast(${expression} as real)`
    return type.type === 'text' ? sql`cast(${expression} as text)` : sql`(${expression})`
  },

  comparable: (expression, type) =>
    isLongDecimal(type) ? sql`purlin_decimal_rank(${expression}, ${wholeNumber(type.scale)})` : expression,

  lowerCase: (text) => sql`purlin_lower(${text})`,

  // SQLite's own "like" ignores the case of ASCII letters; "glob" counts it.
  like(text, pattern) {
    const glob = pattern.replace(/\\(.)|./gsu, (character, escaped: string | undefined) => {
      if (character === '%') return '*'
      return character === '_' ? '?' : globLiteral(escaped ?? character)
    })
    return sql`${text} glob ${glob}`
  },

  search(text, { characters, atStart, atEnd }) {
    const parts = characters.map((forms) => (forms.length > 1 ? `[${forms.join('')}]` : globLiteral(forms.join(''))))
    const glob = (atStart ? '' : '*') + parts.join('') + (atEnd ? '' : '*')
    // A glob that starts with "*[" is slow, so "like" first rules out most rows.
    return sql`(${text} like ${roughPattern(characters)} and ${text} glob ${glob})`
  },

  arrayHas: (array, item) => sql`+exists (select 1 from json_each(${array}) where json_each.value = ${item})`,
  anyText: (object, test) => sql`+exists (select 1 from json_each(${object}) where ${test(sql`json_each.value`)})`,

  // The plus keeps the planner from making it a join, after which an offset would count each matching inner row.
  exists: (query) => sql`+exists (${query})`,

  add: (column, amount, type) =>
    type.type === 'decimal'
      ? sql`purlin_decimal_add(${column}, ${amount}, ${digits(type)})`
      : sql`${column} + ${amount}`,

  aggregate(name, expression, type) {
    if (type.type === 'decimal' && (name === 'sum' || name === 'avg')) {
      return sql`${sql.raw(`purlin_decimal_${name}`)}(${expression}, ${wholeNumber(type.scale)})`
    }
    const result = sql`${sql.raw(name)}(${grammar.comparable(expression, type)})`
    return isLongDecimal(type) ? sql`purlin_decimal_unrank(${result}, ${wholeNumber(type.scale)})` : result
  },

  localDate: (instant, offsetSeconds) => sql`date(${instant}, (${offsetSeconds}) || ' seconds')`,
  startOf: (period, date) => sql`date(${date}${START_OF[period]})`,
  nullsLast: (expression, direction) => sql`${expression} ${direction} nulls last`,

  limit: (count, offset) =>
    offset > 0 ? sql`limit ${wholeNumber(count ?? -1)} offset ${offset}` : sql`limit ${wholeNumber(count ?? -1)}`,

  // A transaction takes the database's one write lock as it begins, which covers every row and rules out deadlocks.
  lock: () => NOTHING,
  begin: () => ['begin immediate'],
}
