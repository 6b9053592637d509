import { PurlinError } from '../../core/errors.ts'
import { chunks } from '../../core/objects.ts'
import { caselessPattern } from '../../sql/caseless.ts'
import type { Grammar } from '../../sql/grammar.ts'
import { SpeltColumn } from '../../sql/spelling.ts'
import { NOTHING, type Sql, sql } from '../../sql/sql.ts'
import { asSql } from '../../sql/standard.ts'
import type { Action } from '../policy.ts'
import type { Column } from '../schema/column.ts'
import type { Step } from '../schema/relation.ts'
import { confined } from '../shards/keys.ts'
import type { Comparison, Condition } from './condition.ts'
import type { Scope } from './scope.ts'
import type { Term } from './term.ts'

/** SQL that is true for the rows meant, and false or NULL for the others. A known answer is a plain boolean. */
export type Predicate = Sql | boolean

type Test = Extract<Condition, { is: 'test' }>

export type Trash = 'hide' | 'with' | 'only'

/** SQLite refuses an expression more than 1000 deep, and each `and` in a row adds one. */
const LONGEST_CHAIN = 20

const SIGNS: Record<Comparison, Sql> = { eq: sql`=`, lt: sql`<`, lte: sql`<=`, gt: sql`>`, gte: sql`>=` }
const AND = sql` and `
const OR = sql` or `

function chain(given: readonly Predicate[], neutral: boolean): Predicate {
  if (given.length === 2 && given[1] === neutral) return given[0] as Predicate
  if (given.includes(!neutral)) return !neutral
  const parts = given.includes(neutral) ? given.filter((part) => part !== neutral) : given
  if (parts.length < 2) return parts[0] ?? neutral
  if (parts.length <= LONGEST_CHAIN) return sql`(${sql.join(parts, neutral ? AND : OR)})`
  const groups = chunks(parts, LONGEST_CHAIN).map((group) => chain(group, neutral))
  return chain(groups, neutral)
}

export function and(...parts: readonly Predicate[]): Predicate {
  return chain(parts, true)
}

export function or(...parts: readonly Predicate[]): Predicate {
  return chain(parts, false)
}

export function whereClause(predicate: Predicate): Sql {
  return predicate === true ? NOTHING : sql` where ${predicate || sql`1 = 0`}`
}

/** A predicate as a column that holds 1 or 0. */
export function flag(predicate: Predicate): Sql {
  return typeof predicate === 'boolean'
    ? sql.raw(String(Number(predicate)))
    : sql`case when ${predicate} then 1 else 0 end`
}

export function compile(condition: Condition, scope: Scope): Predicate {
  if (typeof condition === 'boolean') return condition
  switch (condition.is) {
    case 'and':
    case 'or':
      return chain(
        condition.parts.map((part) => compile(part, scope)),
        condition.is === 'and',
      )
    case 'not':
      return negation(condition.part, scope)
    case 'test':
      return compileTest(condition, scope)
    case 'related':
      return exists(scope, relatedRows(scope, condition.step, condition.part).sql)
    case 'allowed':
      return permitted(scope, condition.action)
    case 'sql':
      return condition.build(scope)
  }
}

/** Whether `from … where …` finds a row. */
export function exists({ grammar }: Scope, rows: Sql): Sql {
  const query = sql`select 1 ${rows}`
  return grammar.exists?.(query) ?? sql`exists (${query})`
}

function negation(part: Condition, scope: Scope): Predicate {
  if (typeof part !== 'boolean' && part.is === 'test' && part.operator === 'isNull') {
    return sql`${part.term.sql(scope)} is not null`
  }
  const predicate = compile(part, scope)
  if (typeof predicate === 'boolean') return !predicate
  // SQL's own "not" would leave a NULL as it is, and so drop the rows with an empty field from both sides.
  return typeof part !== 'boolean' && part.is === 'related' ? sql`not ${predicate}` : sql`(${predicate}) is not true`
}

function compileTest(test: Test, scope: Scope): Sql {
  const expression = test.term.sql(scope)
  const exact = testSql(expression, test, scope.grammar)
  const predicate = expression instanceof SpeltColumn ? expression.bounded(exact, test, scope.grammar) : exact
  return test.term.secret ? sql.secret(predicate) : predicate
}

function searchSql(expression: Sql, { kind, name }: Term, grammar: Grammar, test: (text: Sql) => Sql): Sql {
  if (kind.name !== 'translated') return test(expression)
  if (grammar.anyText) return grammar.anyText(expression, test)
  throw new PurlinError('unsupported', `This database cannot search the translated field "${name}".`, {
    fix: "Add anyText to its dialect's grammar.",
  })
}

function testSql(expression: Sql, { term, operator, value }: Test, grammar: Grammar): Sql {
  const type = term.kind.column
  switch (operator) {
    case 'isNull':
      return sql`${expression} is null`
    case 'eq':
      return sql`${expression} = ${grammar.encode(value, type)}`
    case 'in': {
      const items = (value as unknown[]).map((item) => grammar.encode(item, type))
      return sql`${expression} ${grammar.inList(items, false, type)}`
    }
    case 'has':
      return grammar.arrayHas(expression, value as string)
    case 'like':
      return searchSql(expression, term, grammar, (text) => grammar.like(text, value as string))
    case 'contains':
    case 'startsWith':
    case 'endsWith': {
      const pattern = caselessPattern(value as string, operator === 'startsWith', operator === 'endsWith')
      return searchSql(expression, term, grammar, (text) => grammar.search(text, pattern))
    }
    default:
      return sql`${grammar.comparable(expression, type)} ${SIGNS[operator]} ${grammar.comparable(asSql(grammar.encode(value, type)), type)}`
  }
}

/** A rule's own filter, which sees every row. */
export function ruleSql(scope: Scope, name: string, rule: Condition): Predicate {
  if (typeof rule === 'boolean') return rule
  const place = `${scope.table.name}.${name}`
  if (!scope.rules.includes(place)) return compile(rule, scope.withinRule(place))
  throw new PurlinError(
    'invalid_policy',
    `Rules defer to each other without end: ${[...scope.rules, place].join(' → ')}.`,
    {
      fix: 'Replace one allowed() with a filter of its own.',
    },
  )
}

export function actionSql(scope: Scope, action: Action): Predicate {
  return ruleSql(scope, action, scope.access.rule(scope.table, action))
}

/** The rows with which the visitor may do this. */
export function permitted(scope: Scope, action: Action): Predicate {
  const own = actionSql(scope, action)
  return action === 'read' || action === 'create' ? own : and(actionSql(scope, 'read'), own)
}

/** The rows that exist, as far as this scope may know. The trash is for those who could restore or purge from it. */
export function visible(scope: Scope, trash: Trash = 'hide'): Predicate {
  const allowed = scope.seesAll || actionSql(scope, 'read')
  const readable = scope.table.shardKey ? and(confined(scope), allowed) : allowed
  const { deletedAt } = scope.table
  if (!deletedAt) return readable
  const live = sql`${scope.column(deletedAt)} is null`
  if (trash === 'hide') return and(live, readable)
  const mayEnter = scope.seesAll || or(actionSql(scope, 'restore'), actionSql(scope, 'purge'))
  return and(
    trash === 'with' ? or(live, mayEnter) : and(sql`${scope.column(deletedAt)} is not null`, mayEnter),
    readable,
  )
}

/** The condition that joins the two ends of a step. */
export function joined(near: Scope, { near: ours, far: theirs }: Step, far: Scope): Predicate {
  return and(...ours.map((column, at) => sql`${far.readable(theirs[at] as Column)} = ${near.readable(column)}`))
}

/** `from … where …` for the visible, matching rows one step away. */
export function relatedRows(near: Scope, step: Step, matching: Condition): { sql: Sql; scope: Scope } {
  const scope = near.enter(step.target)
  const predicate = and(joined(near, step, scope), visible(scope), compile(matching, scope))
  return { sql: sql`from ${scope.source}${whereClause(predicate)}`, scope }
}
