import { inEnglish } from '../../core/message.ts'
import { suggest } from '../../core/suggest.ts'
import { Refusal } from '../../fields/kind.ts'
import { dateKind } from '../../fields/kinds/time.ts'
import { anyOf, type Condition, invalidQuery } from '../query/condition.ts'
import { parseTest } from '../query/parse-test.ts'
import type { Term } from '../query/term.ts'
import { offsetReader } from '../summary/time-zones.ts'
import type { Token } from './tokens.ts'

const DAY = 86_400_000
const EARLIEST = Date.parse('0001-01-01T00:00:00.000Z')
const LATEST = Date.parse('9999-12-31T23:59:59.999Z')
const DATE_KIND = dateKind({})
const TEXTUAL = ['contains', 'startsWith', 'endsWith', 'like', 'has']

/** The moment at which a zone's clocks show this time: the first if they show it twice, and later if they skip it. */
function fromLocal(shown: number, timeZone: string): Date {
  const offsetAt = offsetReader(timeZone)
  const [early, late] = [shown - DAY, shown + DAY].map((moment) => shown - offsetAt(moment) * 1000) as [number, number]
  const shows = (moment: number): boolean => moment + offsetAt(moment) * 1000 === shown
  return new Date(shows(early) || !shows(late) ? early : late)
}

/** A day in a test of an instant stands for all of that day. */
function dayTest(term: Term, operator: string, day: string, timeZone: string): Condition {
  const midnight = Date.parse(day)
  const first = new Date(Math.max(EARLIEST, fromLocal(midnight, timeZone).getTime()))
  const last = new Date(Math.min(LATEST, fromLocal(midnight + DAY, timeZone).getTime() - 1))
  if (operator === 'eq') return parseTest(term, 'between', [first, last])
  return parseTest(term, operator, operator === 'lte' || operator === 'gt' ? last : first)
}

function readLiteral({ name, kind }: Term, { sort, value }: Token, timeZone: string): unknown {
  if (sort === 'word' && value === 'null') return null
  const local = kind.name === 'instant' ? kind.parse(`${value}Z`) : undefined
  if (local instanceof Date) return fromLocal(local.getTime(), timeZone)
  const parsed = kind.column.type === 'text' ? kind.accept(value) : kind.parse(value)
  if (!(parsed instanceof Refusal)) return parsed
  const offered = kind.limits.choices?.map((choice) => choice.value)
  throw invalidQuery(
    `"${value.slice(0, 40)}" is not a value of "${name}".`,
    offered ? suggest(value, offered) : inEnglish(parsed.message),
  )
}

/** One test of a term against one written value. */
export function literalTest(term: Term, operator: string, literal: Token, timeZone: string): Condition {
  if (TEXTUAL.includes(operator) || term.kind.column.type === 'json') return parseTest(term, operator, literal.value)
  const isDay = term.kind.name === 'instant' && !(DATE_KIND.accept(literal.value) instanceof Refusal)
  return isDay
    ? dayTest(term, operator, literal.value, timeZone)
    : parseTest(term, operator, readLiteral(term, literal, timeZone))
}

/** Joins tests for equality, as one list where it can. */
export function oneOf(term: Term, tests: readonly Condition[]): Condition {
  const values = tests.flatMap((test) =>
    typeof test !== 'boolean' && test.is === 'test' && test.operator === 'eq' ? [test.value] : [],
  )
  return values.length === tests.length ? parseTest(term, 'in', values) : anyOf(tests)
}
