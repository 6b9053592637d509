import { inEnglish } from '../../core/message.ts'
import { isPlainObject } from '../../core/objects.ts'
import { suggest } from '../../core/suggest.ts'
import { Refusal } from '../../fields/kind.ts'
import { acceptText } from '../../fields/kinds/text.ts'
import { allOf, anyOf, type Condition, invalidQuery, not, type Operator } from './condition.ts'
import type { Term } from './term.ts'

const MOST_NAMED_CHOICES = 20
const LONGEST_SEARCH = 1000

const COMPARISONS = ['eq', 'lt', 'lte', 'gt', 'gte']
const EQUALITY = ['eq', 'ne', 'in', 'notIn', 'isNull']
const RANGES = [...EQUALITY, 'lt', 'lte', 'gt', 'gte', 'between']
const SEARCHES = ['contains', 'startsWith', 'endsWith', 'like']
const FOR_TEXT = [...RANGES, ...SEARCHES]

function operatorsOf({ kind }: Term): readonly string[] {
  if (kind.name === 'choices') return ['has', 'hasAny', 'hasAll', 'isNull']
  if (kind.name === 'translated') return [...SEARCHES, 'isNull']
  if (kind.column.type === 'json') return ['isNull']
  if (kind.name === 'boolean' || kind.name === 'bytes') return EQUALITY
  return kind.column.type === 'text' ? FOR_TEXT : RANGES
}

/** Reads what a filter says about one term: a value to equal, or an object of tests. */
export function parseTests(term: Term, given: unknown): Condition {
  if (!isPlainObject(given)) return given === null ? parseTest(term, 'isNull', true) : parseTest(term, 'eq', given)
  const tests = Object.entries(given)
  if (tests.length === 0)
    throw invalidQuery(`The filter has no test for "${term.name}".`, 'Give one, or leave the entry out.')
  return allOf(tests.map(([operator, value]) => parseTest(term, operator, value)))
}

export function parseTest(term: Term, operator: string, value: unknown): Condition {
  const known = operatorsOf(term)
  if (!known.includes(operator)) {
    throw invalidQuery(`"${term.name}" cannot be tested with "${operator.slice(0, 100)}".`, suggest(operator, known))
  }
  if (COMPARISONS.includes(operator) && value !== null && value !== undefined && !Array.isArray(value)) {
    const accepted = term.kind.accept(value)
    if (!(accepted instanceof Refusal)) return { is: 'test', term, operator: operator as Operator, value: accepted }
  }
  return parseOtherTest(term, operator, value)
}

/** All but a plain comparison with a good value, which is kept apart because nearly every query has one. */
function parseOtherTest(term: Term, operator: string, value: unknown): Condition {
  const refuse = (reason: string): never => {
    throw invalidQuery(`The filter has a bad value for "${term.name}" (${operator}).`, reason)
  }
  const explain = ({ message }: Refusal): string => {
    const choices = term.kind.limits.choices?.map(({ value }) => value) ?? []
    return choices.length > 0 && choices.length <= MOST_NAMED_CHOICES
      ? `Choose from: ${choices.join(', ')}.`
      : inEnglish(message)
  }
  const taken = <T>(result: T | Refusal): T => (result instanceof Refusal ? refuse(explain(result)) : result)
  const accept = (item: unknown): unknown => taken(term.kind.accept(item))
  const list = (): unknown[] => (Array.isArray(value) ? Array.from(value) : refuse('Give a list.'))
  const test = (name: Operator, operand?: unknown): Condition => ({ is: 'test', term, operator: name, value: operand })
  const has = (items: unknown[]): Condition[] => (accept(items) as string[]).map((item) => test('has', item))
  if (value === undefined) refuse('It is undefined. Leave the test out, or give a value.')

  switch (operator) {
    case 'isNull':
      if (typeof value !== 'boolean') refuse('Give true or false.')
      return value ? test('isNull') : not(test('isNull'))
    case 'eq':
      if (Array.isArray(value)) refuse('To match any of several values, use { in: [...] }.')
      return value === null ? test('isNull') : test('eq', accept(value))
    case 'ne':
      return not(parseTest(term, 'eq', value))
    case 'in': {
      const items = list()
      const listed = test('in', items.filter((item) => item !== null).map(accept))
      return items.includes(null) ? anyOf([listed, test('isNull')]) : listed
    }
    case 'notIn':
      return not(parseTest(term, 'in', value))
    case 'between': {
      const ends = list()
      if (ends.length !== 2) refuse('Give the two ends.')
      return allOf([test('gte', accept(ends[0])), test('lte', accept(ends[1]))])
    }
    case 'has':
      return allOf(has([value]))
    case 'hasAll':
      return allOf(has(list()))
    case 'hasAny':
      return anyOf(has(list()))
  }
  if (!SEARCHES.includes(operator)) return test(operator as Operator, accept(value))

  const text = taken(acceptText(value))
  if (text.length > LONGEST_SEARCH) refuse(`Search for at most ${LONGEST_SEARCH} characters.`)
  if (operator === 'like' && text.replace(/\\./gsu, '').endsWith('\\')) refuse('The pattern ends in a lone backslash.')
  return test(operator as Operator, text)
}
