import { Refusal } from '../../fields/kind.ts'
import type { Grammar } from '../../sql/grammar.ts'
import { type Sql, sql } from '../../sql/sql.ts'
import { asSql } from '../../sql/standard.ts'
import { comparable, type Sorting } from '../query/order.ts'
import { and, or, type Predicate } from '../query/where.ts'
import { badCursor, type Cursor } from './cursor.ts'

/** The rows that lie beyond a cursor, with NULLs last. */
export function beyond(cursor: Cursor | undefined, sortings: readonly Sorting[], grammar: Grammar): Predicate {
  if (!cursor) return true
  if (cursor.values.length !== sortings.length) throw badCursor()
  return sortings.reduceRight<Predicate>((rest, sorting, at) => {
    const { expression, nullable, descending } = sorting
    const value = cursor.values[at]
    const isEmpty = sql`${expression} is null`
    if (value === null) return cursor.backwards ? or(sql`${expression} is not null`, rest) : and(isEmpty, rest)

    const [left, right] = [expression, bound(sorting, value, grammar)].map((side) => comparable(sorting, side, grammar))
    const sign = descending === cursor.backwards ? sql`>` : sql`<`
    // The first test says nothing new, but an index can start from it.
    const past =
      rest === false
        ? sql`${left} ${sign} ${right}`
        : and(sql`${left} ${sign}= ${right}`, or(sql`${left} ${sign} ${right}`, rest))
    return nullable && !cursor.backwards ? or(past, isEmpty) : past
  }, false)
}

function bound({ kind }: Sorting, value: unknown, grammar: Grammar): Sql {
  if (!kind) return asSql(value)
  // A stored text may be one that its field no longer offers, or the lower case of one.
  const accepted = kind.column.type === 'text' && typeof value === 'string' ? value : kind.accept(value)
  if (accepted instanceof Refusal) throw badCursor()
  return asSql(grammar.encode(accepted, kind.column))
}

export function decodeSortValue({ kind }: Sorting, stored: unknown, grammar: Grammar): unknown {
  const decode = kind && grammar.decoder(kind.column)
  return stored === null || !decode ? stored : decode(stored)
}
