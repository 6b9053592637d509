import { PurlinError } from '../../core/errors.ts'
import { suggest } from '../../core/suggest.ts'
import type { Period } from '../../sql/grammar.ts'
import { allOf, anyOf, type Condition, invalidQuery, not, related } from '../query/condition.ts'
import { quantified } from '../query/parse-filter.ts'
import { parseTest } from '../query/parse-test.ts'
import { MOST_RELATION_DEPTH, type Term, termAt } from '../query/term.ts'
import { isToMany, type Relation, stepsOf } from '../schema/relation.ts'
import type { Table } from '../schema/table.ts'
import { bucketOutput, PERIODS } from '../summary/buckets.ts'
import { type AggregateName, aggregateOutput, type Output, plainOutput } from '../summary/outputs.ts'
import { literalTest, oneOf } from './literals.ts'
import type { Expression, Value } from './syntax.ts'
import { TextQueryError, type Token } from './tokens.ts'

const FUNCTIONS = ['count', 'sum', 'avg', 'min', 'max', ...PERIODS]
/** Each one is a nested query, which a visitor should not be able to pile up. */
const MOST_RELATIONS = 30

type Test = Extract<Expression, { is: 'test' }>

/** The one spelling of a value, which also names its column unless `as` does. */
export function spelling({ path, call, distinct, timeZone }: Value): string {
  const inner = path.map(({ value }) => value).join('.') || '*'
  if (!call) return inner
  return `${call.value.toLowerCase()}(${distinct ? 'distinct ' : ''}${inner}${timeZone ? `, ${timeZone.value}` : ''})`
}

function isNull({ sort, value }: Token): boolean {
  return sort === 'word' && value === 'null'
}

/** Checks the parts of one query against its model, and says where in the text each mistake is. */
export class Binder {
  readonly #text: string
  readonly #timeZone: string
  #relations = 0

  constructor(text: string, timeZone: string) {
    this.#text = text
    this.#timeZone = timeZone
  }

  /** Gives whatever `work` refuses a place in the text. */
  at<T>(position: number, work: () => T): T {
    try {
      return work()
    } catch (error) {
      if (error instanceof TextQueryError || !(error instanceof PurlinError)) throw error
      throw new TextQueryError(this.#text, position, error.message)
    }
  }

  fail(position: number, problem: string, fix?: string): never {
    throw new TextQueryError(this.#text, position, problem, fix)
  }

  term(table: Table, { path, call, at }: Value): Term {
    if (call) this.fail(at, `${call.value}() cannot be used here.`, 'Use it in select, and test or sort by its name.')
    const { target, last } = this.#walk(table, path, 0)
    this.at(last.at, () => termAt(target, last.value))
    return this.at(at, () => termAt(table, path.map(({ value }) => value).join('.')))
  }

  output(table: Table, value: Value, name: string): Output {
    const { call, path, distinct, timeZone, at } = value
    if (!call) return plainOutput(name, this.term(table, value))
    const word = call.value.toLowerCase()
    if (!FUNCTIONS.includes(word)) this.fail(at, `There is no function "${call.value}".`, suggest(word, FUNCTIONS))
    const isPeriod = PERIODS.includes(word as Period)
    if ((distinct && word !== 'count') || (timeZone && !isPeriod) || (path.length === 0 && word !== 'count')) {
      this.fail(at, `${word}() takes one field.`)
    }
    const term = path.length > 0 ? this.term(table, { at: path[0]?.at ?? at, path }) : undefined
    return this.at(at, () =>
      isPeriod && term
        ? bucketOutput(name, word as Period, term, timeZone?.value ?? this.#timeZone)
        : aggregateOutput(name, distinct ? 'countDistinct' : (word as AggregateName), term),
    )
  }

  /** A condition on rows. A path through to-many relations means "some". */
  where(table: Table, expression: Expression, depth = 0): Condition {
    return this.#combine(expression, (part) => {
      if (part.is === 'test') return this.#pathTest(table, part, depth)
      const relation = this.#relation(table, part.relation, depth)
      return quantified(part.is, relation, part.part ? this.where(relation.target, part.part, depth + 1) : true)
    })
  }

  /** A condition on groups. */
  having(expression: Expression, termOf: (value: Value) => Term): Condition {
    return this.#combine(expression, (part) =>
      part.is === 'test'
        ? this.#test(termOf(part.value), part)
        : this.fail(part.relation.at, 'A relation is tested in where, not in having.'),
    )
  }

  #combine(
    expression: Expression,
    leaf: (part: Extract<Expression, { is: 'test' } | { relation: Token }>) => Condition,
  ): Condition {
    if ('parts' in expression)
      return (expression.is === 'and' ? allOf : anyOf)(expression.parts.map((part) => this.#combine(part, leaf)))
    return expression.is === 'not' ? not(this.#combine(expression.part, leaf)) : leaf(expression)
  }

  #pathTest(table: Table, test: Test, depth: number): Condition {
    if (test.value.call) this.term(table, test.value)
    const { relations, target, last } = this.#walk(table, test.value.path, depth)
    const { operator, operands } = test
    const takesEmpty = operator === 'isNull' || (['eq', 'in'].includes(operator) && operands.some(isNull))
    const asksForRow = takesEmpty && operator !== 'in' && target.relations.has(last.value)
    const termAtEnd = (): Term => this.at(last.at, () => termAt(target, last.value))
    const own = asksForRow
      ? not(related(stepsOf(this.#relation(target, last, depth + relations.length)), true))
      : this.#test(termAtEnd(), test)
    return relations.reduceRight((inner, relation, at) => {
      const steps = stepsOf(relation)
      // The name of a missing author is empty too. Beyond many rows, a missing one has no say.
      const passesIfMissing = takesEmpty && !relations.slice(at).some(isToMany)
      return passesIfMissing ? not(related(steps, not(inner))) : related(steps, inner)
    }, own)
  }

  #test(term: Term, { operator, operands, at }: Test): Condition {
    const against = (name: string, literal: Token): Condition =>
      this.at(literal.at, () => literalTest(term, name, literal, this.#timeZone))
    return this.at(at, () => {
      if (operator === 'isNull') return parseTest(term, 'isNull', true)
      if (operator === 'between') return allOf(operands.map((literal, end) => against(end ? 'lte' : 'gte', literal)))
      if (operator === 'in') {
        const tests = operands.map((literal) => against('eq', literal))
        return oneOf(term, tests)
      }
      return against(operator, operands[0] as Token)
    })
  }

  #walk(table: Table, path: readonly Token[], depth: number): { relations: Relation[]; target: Table; last: Token } {
    const relations: Relation[] = []
    for (const token of path.slice(0, -1))
      relations.push(this.#relation(relations.at(-1)?.target ?? table, token, depth + relations.length))
    return { relations, target: relations.at(-1)?.target ?? table, last: path.at(-1) as Token }
  }

  #relation(table: Table, { value, at }: Token, depth: number): Relation {
    return this.at(at, () => {
      if (depth >= MOST_RELATION_DEPTH)
        throw invalidQuery(`A query may reach at most ${MOST_RELATION_DEPTH} relations deep.`)
      if (++this.#relations > MOST_RELATIONS)
        throw invalidQuery(`A query may use relations at most ${MOST_RELATIONS} times.`)
      return table.relation(value)
    })
  }
}
