import { PurlinError } from '../core/errors.ts'
import type { ColumnType } from './column-type.ts'
import { isPattern, patternSpelling } from './date-pattern.ts'
import type { Grammar } from './grammar.ts'
import { Sql, sql } from './sql.ts'

/** How a table that Purlin did not make spells a value. A text that is none of the names is a pattern for dates. */
export type StoredAs =
  | 'unixSeconds'
  | 'unixMilliseconds'
  | 'julianDay'
  | 'seconds'
  | 'microseconds'
  | 'float'
  | 'text'
  | 'native'
  | `${string}${'YYYY' | 'HH'}${string}`
  | { readonly true: string | number; readonly false: string | number }

/** Translates between a field's values and their spelling in a column. */
export interface Spelling {
  /** The type of the column that holds it. */
  readonly column: ColumnType
  /** The SQL for the value, as a column of the field's own type would give it. */
  read(stored: Sql, grammar: Grammar): Sql
  /** The value of the type `column` to store. */
  write(value: never): unknown
  /** If spelt instants sort as they happened: by how many milliseconds they may be out of that order. */
  readonly slack?: number | undefined
}

const SECOND = 1000
const DAY = 86_400_000
const JULIAN_EPOCH = 2_440_587.5
const TEXT = { type: 'text' } as const
const same = (value: unknown): unknown => value

function counted(type: 'integer' | 'float', unit: number, epoch = 0): Spelling {
  return {
    column: { type },
    read: (stored, { instants }) => instants.fromUnixTime(sql`round((${stored} - ${sql.raw(`${epoch}) * ${unit}.0`)})`),
    write: (instant: Date) => (type === 'float' ? same : Math.floor)(instant.getTime() / unit + epoch),
    slack: SECOND,
  }
}

const INSTANTS: Readonly<Record<string, Spelling>> = {
  unixSeconds: counted('integer', SECOND),
  unixMilliseconds: counted('integer', 1),
  julianDay: counted('float', DAY, JULIAN_EPOCH),
  seconds: {
    column: { type: 'instant' },
    read: (stored) => stored,
    write: (instant: Date) => new Date(Math.floor(instant.getTime() / SECOND) * SECOND),
  },
  microseconds: {
    column: { type: 'instant' },
    read: (stored, { instants }) => instants.toMilliseconds(stored),
    write: same,
    slack: SECOND,
  },
}

function twoValues({ true: yes, false: no }: Exclude<StoredAs, string>): Spelling | undefined {
  const write = (value: boolean): unknown => (value ? yes : no)
  if (Number.isSafeInteger(yes) && Number.isSafeInteger(no) && yes !== no) {
    return { column: { type: 'integer' }, read: (stored) => sql`(${stored} <> ${sql.raw(String(no))})`, write }
  }
  // They are written into the statement, since "group by" does not see that two bound values are the same.
  const words = [yes, no].map((word) => (typeof word === 'string' && /^\w{1,20}$/.test(word) ? word.toLowerCase() : ''))
  if (words.includes('') || words[0] === words[1]) return undefined
  const cases = sql.raw(`when '${words[0]}' then true when '${words[1]}' then false`)
  return {
    column: { type: 'text', max: Math.max(...words.map(({ length }) => length)) },
    read: (stored, grammar) => sql`(case lower(${grammar.cast(stored, TEXT)}) ${cases} end)`,
    write,
  }
}

function find(given: StoredAs, type: ColumnType): Spelling | undefined {
  if (typeof given !== 'string') return type.type === 'boolean' && given ? twoValues(given) : undefined
  if (isPattern(given)) return patternSpelling(given, type)
  if (given === 'native' && !['instant', 'json', 'bytes', 'boolean'].includes(type.type)) {
    const read: Spelling['read'] = (stored, grammar) =>
      type.type === 'text' ? grammar.cast(stored, TEXT) : grammar.cast(grammar.cast(stored, TEXT), type)
    return { column: type, read, write: same }
  }
  if (type.type === 'decimal' && given === 'float') {
    return { column: { type: 'float' }, read: (stored, grammar) => grammar.cast(stored, type), write: Number }
  }
  if (type.type === 'decimal' && given === 'text') {
    const read: Spelling['read'] = (stored, grammar) => grammar.cast(sql`nullif(${stored}, '')`, type)
    return { column: { type: 'text', max: type.precision + '-0.'.length }, read, write: same }
  }
  return type.type === 'instant' && Object.hasOwn(INSTANTS, given) ? INSTANTS[given] : undefined
}

const CHOICES: Partial<Record<ColumnType['type'], string>> = {
  instant: `a pattern like 'YYYY-MM-DD HH:mm:ss', or one of ${Object.keys(INSTANTS).join(', ')}`,
  date: "a pattern like 'DD.MM.YYYY'",
  time: "a pattern like 'HH:mm'",
  decimal: "'float' or 'text'",
  boolean: "two whole numbers or two words, like { true: 'Y', false: 'N' }",
}

/** `place` names the field, for the error if the spelling does not suit its type. */
export function spellingOf(given: StoredAs, type: ColumnType, place: string): Spelling {
  const spelling = find(given, type)
  if (spelling) return spelling
  throw new PurlinError('invalid_field', `The field "${place}" cannot be stored as ${JSON.stringify(given)}.`, {
    fix: CHOICES[type.type] ? `Give storedAs() ${CHOICES[type.type]}.` : 'Remove storedAs().',
  })
}

/** A column that is read through its spelling. No index covers that, so it remembers the column beneath. */
export class SpeltColumn extends Sql {
  readonly #stored: Sql
  readonly #spelling: Spelling

  constructor(stored: Sql, spelling: Spelling, grammar: Grammar) {
    super(['', ''], [spelling.read(stored, grammar)])
    this.#stored = stored
    this.#spelling = spelling
  }

  /** Adds to a comparison the bounds that follow from it for the stored values, which an index can serve. */
  bounded(test: Sql, { operator, value }: { operator: string; value?: unknown }, grammar: Grammar): Sql {
    const { slack, write, column } = this.#spelling
    if (slack === undefined || !(value instanceof Date) || value.getUTCFullYear() % 9999 < 2) return test
    const bound = (shift: number): unknown => grammar.encode(write(new Date(value.getTime() + shift) as never), column)
    const lower = /^(?:eq|gt)/.test(operator) ? [sql`${this.#stored} >= ${bound(-slack)}`] : []
    const upper = /^(?:eq|lt)/.test(operator) ? [sql`${this.#stored} <= ${bound(slack)}`] : []
    return sql`(${sql.join([...lower, ...upper, test], sql` and `)})`
  }
}
