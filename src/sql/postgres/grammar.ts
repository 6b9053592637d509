import { toRegularExpression } from '../caseless.ts'
import { AVERAGE_EXTRA_SCALE, type ColumnType } from '../column-type.ts'
import type { Grammar } from '../grammar.ts'
import { BoundArray } from '../render.ts'
import { NOTHING, sql } from '../sql.ts'
import { decodeLoosely, doubleQuoted, wholeNumber } from '../standard.ts'

const TYPE_NAMES = {
  integer: 'bigint',
  bigint: 'bigint',
  float: 'double precision',
  boolean: 'boolean',
  date: 'date',
  time: 'time(0)',
  instant: 'timestamptz(3)',
  uuid: 'uuid',
  json: 'jsonb',
  bytes: 'bytea',
}

export function typeName(type: ColumnType): string {
  if (type.type === 'text') return type.max ? `varchar(${type.max})` : 'text'
  return type.type === 'decimal' ? `numeric(${type.precision}, ${type.scale})` : TYPE_NAMES[type.type]
}

export const grammar: Grammar = {
  name: 'postgres',
  maxParameters: 65_535,
  returning: true,
  defaultRow: sql`default values`,
  instants: {
    fromIsoText: (text) => sql`date_trunc('milliseconds', case when ${text} ~ ':.*[Z+-]'
      then cast(${text} as timestamptz) else cast(${text} as timestamp) at time zone 'UTC' end)`,
    fromUnixTime: (milliseconds) => sql`cast(to_timestamp(${milliseconds} / 1000.0) as timestamptz(3))`,
    toMilliseconds: (timestamp) => sql`date_trunc('milliseconds', ${timestamp})`,
  },
  quote: doubleQuoted,
  placeholder: (position) => `$${position}`,

  // One parameter for any length, so that one prepared statement serves every list.
  inList: (values, negated) =>
    negated ? sql`<> all(${new BoundArray(values)})` : sql`= any(${new BoundArray(values)})`,

  encode: (value, type) => (type.type === 'json' ? JSON.stringify(value) : value),

  decoder: (type) => (['boolean', 'instant', 'json', 'float'].includes(type.type) ? undefined : decodeLoosely(type)),

  cast: (expression, type) =>
    type.type === 'text'
      ? sql`(cast(${expression} as text) collate "C")`
      : sql`cast(${expression} as ${sql.raw(typeName(type))})`,

  // A Date would drop the microseconds.
  exactly: (expression) => sql`cast(${expression} as text)`,
  comparable: (expression) => expression,

  // ICU would lower Σ by its place in the word, and İ into two characters.
  lowerCase: (text) => sql`(lower(translate(${text}, 'Σİ', 'σi') collate "und-x-icu") collate "C")`,

  like: (text, pattern) => sql`${text} like ${pattern}`,
  search: (text, pattern) => sql`${text} ~ ${toRegularExpression(pattern, '$')}`,
  arrayHas: (array, item) => sql`${array} @> ${JSON.stringify([item])}`,
  anyText: (object, test) =>
    sql`exists (select 1 from jsonb_each_text(${object}::jsonb) as texts where ${test(sql`texts.value`)})`,
  add: (column, amount) => sql`${column} + ${amount}`,

  aggregate(name, expression, type) {
    if (name === 'avg' && type.type === 'decimal') {
      // avg() keeps only about sixteen digits. A dividend with more places makes the quotient keep as many.
      const scale = type.scale + AVERAGE_EXTRA_SCALE
      return sql`round(round(sum(${expression}), ${wholeNumber(scale + 20)}) / count(${expression}), ${wholeNumber(scale)})`
    }
    if (name === 'avg') return sql`cast(sum(${expression}) as double precision) / count(${expression})`
    if (type.type === 'uuid') return sql`cast(${sql.raw(name)}(cast(${expression} as text) collate "C") as uuid)`
    return sql`${sql.raw(name)}(${expression})`
  },

  // "at time zone" would do the opposite to a timestamp without a zone, while the epoch suits both.
  localDate: (instant, offsetSeconds) =>
    sql`cast(to_timestamp(floor(date_part('epoch', ${instant})) + (${offsetSeconds})) at time zone 'UTC' as date)`,
  startOf: (period, date) => sql`cast(date_trunc('${sql.raw(period)}', cast(${date} as timestamp)) as date)`,
  nullsLast: (expression, direction) => sql`${expression} ${direction} nulls last`,

  limit: (count, offset) =>
    sql`limit ${count === undefined ? sql`all` : wholeNumber(count)}${offset > 0 ? sql` offset ${offset}` : NOTHING}`,

  // "for update" would also hold up every insert of a row that refers to these.
  shareLock: sql`for share`,
  lock: (table, skipLocked) => sql`for no key update of ${table}${skipLocked ? sql` skip locked` : NOTHING}`,
  advanceKey: (table, column, highest) =>
    sql`select setval(name, ${highest}) from pg_get_serial_sequence(${doubleQuoted(table)}, ${column}) as name
      where ${highest} > coalesce(pg_sequence_last_value(cast(name as regclass)), 0)`,
  begin: (isolation) => [`begin isolation level ${isolation}`],

  cursor: (name, query) => ({
    open: sql`declare ${sql.id(name)} no scroll cursor for ${query}`,
    fetch: (size) => sql`fetch ${wholeNumber(size)} from ${sql.id(name)}`,
    close: sql`close ${sql.id(name)}`,
  }),
}
