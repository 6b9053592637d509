import { isPlainObject } from '../../core/objects.ts'
import { isToMany, type Relation, stepsOf } from '../schema/relation.ts'
import type { Table } from '../schema/table.ts'
import { allOf, anyOf, type Condition, invalidQuery, not, related, SpecialFilter } from './condition.ts'
import { parseTests } from './parse-test.ts'
import { MOST_RELATION_DEPTH, ownTerm, termNames } from './term.ts'

export const MOST_NESTING = 32

type ParseEntry = (name: string, value: unknown, nesting: number) => Condition

/** Checks a filter against a table. */
export function parseFilter(table: Table, filter: unknown, nesting = 0, relations = 0): Condition {
  const parseEntry: ParseEntry = (name, value, depth) => {
    const relation = table.relations.get(name)
    if (relation) return parseRelation(relation, value, depth, relations + 1)
    const term = ownTerm(table, name)
    if (!term) throw table.unknownField(name, [...termNames(table), ...table.relations.keys(), 'AND', 'OR', 'NOT'])
    return parseTests(term, value)
  }
  return parseCombined(filter, parseEntry, nesting, table)
}

/** Reads AND, OR and NOT, and leaves every other entry to `parseEntry`. */
export function parseCombined(filter: unknown, parseEntry: ParseEntry, nesting = 0, table?: Table): Condition {
  if (table && filter instanceof SpecialFilter) return SpecialFilter.conditionOf(filter, table)
  if (!isPlainObject(filter)) {
    throw invalidQuery(
      `A filter must be an object, but this is ${describe(filter)}.`,
      "Write it like { status: 'open' }.",
    )
  }
  if (nesting > MOST_NESTING) throw invalidQuery(`A filter may be nested at most ${MOST_NESTING} levels deep.`)
  const inner = (part: unknown): Condition => parseCombined(part, parseEntry, nesting + 1, table)

  return allOf(
    Object.entries(filter).map(([name, value]) => {
      if (value === undefined) {
        throw invalidQuery(
          `The filter has undefined for "${name}".`,
          'Leave the entry out to match any value, or give null to match an empty one.',
        )
      }
      if (name === 'NOT') return not(inner(value))
      if (name !== 'AND' && name !== 'OR') return parseEntry(name, value, nesting + 1)
      if (!Array.isArray(value)) throw invalidQuery(`${name} takes a list of filters, but this is ${describe(value)}.`)
      return (name === 'AND' ? allOf : anyOf)(Array.from(value, inner))
    }),
  )
}

function parseRelation(relation: Relation, value: unknown, nesting: number, relations: number): Condition {
  if (relations > MOST_RELATION_DEPTH)
    throw invalidQuery(`A filter may cross at most ${MOST_RELATION_DEPTH} relations.`)
  const steps = stepsOf(relation)
  const inner = (filter: unknown): Condition => parseFilter(relation.target, filter, nesting, relations)
  if (!isToMany(relation)) return value === null ? not(related(steps, true)) : related(steps, inner(value))

  const entries = isPlainObject(value) ? Object.entries(value) : []
  if (entries.length === 0 || entries.some(([word]) => !['some', 'every', 'none'].includes(word))) {
    throw invalidQuery(
      `"${relation.name}" is many rows, so the filter must say which of them.`,
      'Use some, every or none.',
    )
  }
  return allOf(entries.map(([word, filter]) => quantified(word, relation, inner(filter))))
}

export function quantified(word: string, relation: Relation, part: Condition): Condition {
  const found = related(stepsOf(relation), word === 'every' ? not(part) : part)
  return word === 'some' ? found : not(found)
}

function describe(value: unknown): string {
  if (value === null || value === undefined) return String(value)
  return Array.isArray(value) ? 'a list' : `of type ${typeof value}`
}
