import type { Awaitable } from '../../core/awaitable.ts'
import { PurlinError } from '../../core/errors.ts'
import type { Kind } from '../../fields/kind.ts'
import { floatKind, wideDecimalKind } from '../../fields/kinds/number.ts'
import { AVERAGE_EXTRA_SCALE, type ColumnType } from '../../sql/column-type.ts'
import type { Grammar, Period } from '../../sql/grammar.ts'
import { type Sql, sql } from '../../sql/sql.ts'
import { invalidQuery } from '../query/condition.ts'
import type { Scope } from '../query/scope.ts'
import { COUNT_KIND, sortable, type Term } from '../query/term.ts'
import type { Predicate } from '../query/where.ts'

export const AGGREGATES = ['count', 'countDistinct', 'sum', 'avg', 'min', 'max'] as const

export type AggregateName = (typeof AGGREGATES)[number]

/** One column of a summary. */
export interface Output extends Omit<Term, 'sql'> {
  /** Its value for each row, of those that `where` lets through. */
  input(scope: Scope, where: Predicate): Awaitable<Sql>
  /** Makes the values of a group into one. */
  readonly reduce?: (values: Sql, grammar: Grammar) => Sql
  /** Set if its values are the first days of periods. */
  readonly period?: Period
  /** It is there only to sort or filter by. */
  readonly hidden?: boolean
}

const FLOAT_KIND = floatKind({})

function wideDecimal(scale: number): Kind {
  return wideDecimalKind({ precision: 65, scale })
}

export function plainOutput(name: string, term: Term): Output {
  return { ...term, name, input: term.sql }
}

/** `term` is undefined for `count(*)`. */
export function aggregateOutput(name: string, aggregate: AggregateName, term: Term | undefined): Output {
  const input = term?.sql ?? (() => sql`1`)
  if (!term && aggregate !== 'count') throw invalidQuery(`There is no ${aggregate} of "*".`, 'Name a field.')
  if (aggregate === 'count' || aggregate === 'countDistinct') {
    if (term && aggregate === 'countDistinct') sortable(term)
    const reduce = (values: Sql): Sql =>
      aggregate === 'count' ? sql`count(${values})` : sql`count(distinct ${values})`
    return { name, kind: COUNT_KIND, nullable: false, input, reduce }
  }
  const type = term?.kind.column
  const fits =
    aggregate === 'sum' || aggregate === 'avg'
      ? isNumeric(type)
      : !['json', 'boolean', 'bytes'].includes(type?.type ?? 'json')
  if (!term || !type || !fits) throw invalidQuery(`There is no ${aggregate} of "${term?.name}".`)
  if (aggregate === 'sum') return { name, field: term.field, nullable: false, input, ...sumOf(term) }

  const average = type.type === 'decimal' ? wideDecimal(type.scale + AVERAGE_EXTRA_SCALE) : FLOAT_KIND
  const kind = aggregate === 'avg' ? average : term.kind
  const reduce = (values: Sql, grammar: Grammar): Sql => grammar.aggregate(aggregate, values, type)
  return { name, kind, field: term.field, nullable: true, input, reduce }
}

function isNumeric(type: ColumnType | undefined): boolean {
  return ['integer', 'bigint', 'float', 'decimal'].includes(type?.type ?? '')
}

/** The sum of no values is zero. */
function sumOf(term: Term): Pick<Output, 'kind' | 'reduce' | 'present'> {
  const { column } = term.kind
  // A sum of 64-bit numbers can need more than 64 bits.
  const type: ColumnType = column.type === 'bigint' ? { type: 'decimal', precision: 19, scale: 0 } : column
  const kind = type.type === 'decimal' ? wideDecimal(type.scale) : term.kind
  return {
    kind,
    present:
      column.type === 'bigint' ? (sum) => BigInt(sum as string) : column.type === 'integer' ? exactly(term) : undefined,
    reduce(values, grammar) {
      const zero = type.type === 'decimal' ? grammar.encode(kind.accept(0), kind.column) : sql`0`
      return sql`coalesce(${grammar.aggregate('sum', values, type)}, ${zero})`
    },
  }
}

function exactly({ name }: Term): (sum: unknown) => unknown {
  return (sum) => {
    if (Number.isSafeInteger(sum)) return sum
    throw new PurlinError('inexact_sum', `The sum of "${name}" is too large for a number to hold exactly.`, {
      fix: 'Declare the field as field.bigint().',
    })
  }
}
