import { toRegularExpression } from '../caseless.ts'
import type { ColumnType } from '../column-type.ts'
import type { Grammar, Period } from '../grammar.ts'
import { NOTHING, Sql, sql } from '../sql.ts'
import { decodeLoosely, listed, wholeNumber } from '../standard.ts'
import { EXACT_COLLATION, toParameter } from './session.ts'

const LONGEST_PLAIN_LIST = 1000
/** From 10.10 on, MariaDB knows the letter cases of Unicode 14. */
const NEWEST_CASES = sql.raw('collate utf8mb4_unicode_520_ci /*M!101001 collate utf8mb4_uca1400_ai_ci */')
const EXACT = sql.raw(EXACT_COLLATION)

const CAST_NAMES = {
  integer: 'signed',
  bigint: 'signed',
  float: 'double',
  date: 'date',
  time: 'time',
  instant: 'datetime(3)',
}

function castName(type: ColumnType): string | undefined {
  if (type.type === 'decimal') return `decimal(65, ${type.scale})`
  return (CAST_NAMES as Partial<Record<string, string>>)[type.type]
}

function exactText(expression: Sql): Sql {
  return sql`(convert(${expression} using utf8mb4) ${EXACT})`
}

/** A list too long to bind value by value travels as one JSON array. */
function longList(values: readonly unknown[], type: ColumnType | undefined): Sql {
  // An encoded decimal or bigint is a cast around its value.
  const plain = values.map((value) => toParameter(value instanceof Sql ? value.values[0] : value))
  const sample = values.find((value) => value !== null)
  const isBinary = sample instanceof Uint8Array
  const isNumeric = typeof sample === 'number' || typeof sample === 'bigint'
  const json = JSON.stringify(plain.map((value) => (Buffer.isBuffer(value) ? value.toString('hex') : value)))
  const cast = type ? castName(type) : isNumeric ? 'decimal(65, 30)' : undefined
  const longest = plain.reduce<number>((most, value) => Math.max(most, String(value).length), 1)
  const text = longest <= 500 && !isBinary ? 'varchar(500)' : 'longtext'
  const column =
    typeof sample === 'boolean'
      ? 'boolean'
      : (cast?.replace('signed', 'bigint') ?? `${text} charset utf8mb4 ${EXACT_COLLATION}`)
  return sql`select ${isBinary ? sql`unhex(item)` : sql`item`}
    from json_table(${json}, '$[*]' columns (item ${sql.raw(column)} path '$')) as list`
}

/** The server reads no zone, so an offset is cut off and then taken away. */
function fromIsoText(text: Sql): Sql {
  const local = sql`regexp_replace(replace(${text}, 'T', ' '), '(Z|[+-][0-9]{2}:[0-9]{2})$', '')`
  const minutes = sql`concat(substr(${text}, -6, 1), 1) * (substr(${text}, -5, 2) * 60 + substr(${text}, -2))`
  const offset = sql`case when ${text} regexp '[+-][0-9]{2}:[0-9]{2}$' then ${minutes} else 0 end`
  return sql`(cast(${local} as datetime(3)) - interval (${offset}) minute)`
}

const DAYS_INTO: Record<Exclude<Period, 'day'>, (date: Sql) => Sql> = {
  week: (date) => sql`weekday(${date})`,
  month: (date) => sql`dayofmonth(${date}) - 1`,
  year: (date) => sql`dayofyear(${date}) - 1`,
}

export const grammar: Grammar = {
  name: 'mysql',
  maxParameters: 65_535,
  returning: false,
  schemaChangeCommits: true,
  defaultRow: sql`() values ()`,
  instants: {
    fromIsoText,
    fromUnixTime: (milliseconds) =>
      sql`cast(timestamp '1970-01-01 00:00:00' + interval (${milliseconds} * 1000) microsecond as datetime(3))`,
    toMilliseconds: (timestamp) => sql`cast(${timestamp} as datetime(3))`,
  },
  quoting: /'(?:[^'\\]|\\[\s\S])*'|"(?:[^"\\]|\\[\s\S])*"|`[^`]*`|(?:--(?=\s|$)|#)[^\n]*|\/\*[\s\S]*?\*\//g,
  quote: (name) => `\`${name.replaceAll('`', '``')}\``,
  placeholder: () => '?',

  inList(values, negated, type) {
    if (values.length === 0) return listed([sql`select null from dual where false`], negated)
    return listed(values.length <= LONGEST_PLAIN_LIST ? values : [longList(values, type)], negated)
  },

  encode(value, type) {
    if (type.type === 'json') return JSON.stringify(value)
    // These travel as text, which the server would compare with a number as a float.
    const isExact = type.type === 'decimal' || type.type === 'bigint'
    return isExact ? new Sql(['cast(', ` as ${castName(type)})`], [value]) : value
  },

  decoder: decodeLoosely,

  cast(expression, type) {
    const name = castName(type)
    if (name) return sql`cast(${expression} as ${sql.raw(name)})`
    return type.type === 'text' ? exactText(expression) : sql`(${expression})`
  },

  comparable: (expression) => expression,
  lowerCase: (text) => exactText(sql`lower(convert(${text} using utf8mb4) ${NEWEST_CASES})`),
  like: (text, pattern) => sql`${text} like ${pattern}`,
  // A column in a smaller character set could not be compared with every form of a letter.
  search: (text, pattern) => sql`${exactText(text)} regexp ${toRegularExpression(pattern, '\\z')}`,
  arrayHas: (array, item) => sql`json_contains(${array}, ${JSON.stringify(item)})`,
  anyText(object, test) {
    const texts = sql`json_table(${object}, '$.*' columns (wording longtext character set utf8mb4 path '$')) as texts`
    return sql`exists (select 1 from ${texts} where ${test(exactText(sql`texts.wording`))})`
  },

  // A bound number is a float, which would round a large sum.
  add: (column, amount, type) => sql`${column} + ${type.type === 'integer' ? sql`cast(${amount} as signed)` : amount}`,

  aggregate: (name, expression, type) =>
    name === 'avg' && type.type !== 'decimal'
      ? sql`cast(sum(${expression}) as double) / count(${expression})`
      : sql`${sql.raw(name)}(${expression})`,

  localDate: (instant, offsetSeconds) => sql`date(${instant} + interval (${offsetSeconds}) second)`,
  startOf: (period, date) => (period === 'day' ? date : sql`(${date} - interval (${DAYS_INTO[period](date)}) day)`),
  nullsLast: (expression, direction) => sql`${expression} is null, ${expression} ${direction}`,

  limit: (count, offset) =>
    sql`limit ${wholeNumber(count ?? Number.MAX_SAFE_INTEGER)}${offset > 0 ? sql` offset ${wholeNumber(offset)}` : NOTHING}`,

  shareLock: sql`lock in share mode`,
  lock: (_table, skipLocked) => (skipLocked ? sql`for update skip locked` : sql`for update`),

  begin: (isolation) =>
    isolation === 'read committed' ? ['begin'] : [`set transaction isolation level ${isolation}`, 'begin'],
}
