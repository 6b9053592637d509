import type { Kind } from '../../fields/kind.ts'
import type { Grammar } from '../../sql/grammar.ts'
import { type Sql, sql } from '../../sql/sql.ts'
import type { Column } from '../schema/column.ts'
import { invalidQuery } from './condition.ts'
import type { Scope } from './scope.ts'
import { columnTerm, sortable, type Term } from './term.ts'

const MOST_SORTS = 20

export interface Ordering {
  readonly term: Term
  readonly descending: boolean
}

/** One term of an order, as SQL. Hand-written statements have no kinds. */
export interface Sorting {
  readonly name: string
  readonly expression: Sql
  readonly kind: Kind | undefined
  readonly nullable: boolean
  readonly descending: boolean
}

/** Reads `due` and `-due`. */
export function parseSort(sort: string): { name: string; descending: boolean } {
  if (typeof sort !== 'string')
    throw invalidQuery(`Rows cannot be sorted by ${String(sort)}.`, "Give a name, like 'due' or '-due'.")
  return { name: sort.replace(/^-/, ''), descending: sort.startsWith('-') }
}

export function parseOrder(sorts: readonly string[], termOf: (name: string) => Term): Ordering[] {
  if (sorts.length > MOST_SORTS) throw invalidQuery(`Rows can be sorted by at most ${MOST_SORTS} values.`)
  return sorts.map(parseSort).map(({ name, descending }) => ({ term: sortable(termOf(name)), descending }))
}

export function sortingOf({ term, descending }: Ordering, scope: Scope): Sorting {
  const expression = term.caseless ? scope.grammar.lowerCase(term.sql(scope)) : term.sql(scope)
  return { name: term.name, expression, kind: term.kind, nullable: term.nullable, descending }
}

/** The order, then the key to break ties, so that every database gives the rows in one and the same order. */
export function totalOrder(order: readonly Ordering[], key: readonly Column[]): Ordering[] {
  const isSettled = ({ name }: Column): boolean => order.some(({ term }) => term.name === name && !term.caseless)
  const ties = key.filter((column) => !isSettled(column))
  return [...order, ...ties.map((column) => ({ term: { ...columnTerm(column), caseless: false }, descending: false }))]
}

export function comparable({ kind }: Sorting, expression: Sql, grammar: Grammar): Sql {
  return kind ? grammar.comparable(expression, kind.column) : expression
}

/** What follows `order by`. `backwards` gives the same rows from last to first. */
export function orderSql(sortings: readonly Sorting[], grammar: Grammar, backwards = false): Sql {
  return sql.join(
    sortings.map((sorting) => {
      const value = comparable(sorting, sorting.expression, grammar)
      const direction = sorting.descending === backwards ? sql`asc` : sql`desc`
      if (!sorting.nullable) return sql`${value} ${direction}`
      return backwards
        ? sql`case when ${value} is null then 0 else 1 end, ${value} ${direction}`
        : grammar.nullsLast(value, direction)
    }),
  )
}
