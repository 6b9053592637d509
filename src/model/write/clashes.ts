import { chunks } from '../../core/objects.ts'
import { sql } from '../../sql/sql.ts'
import type { Access } from '../access.ts'
import { allOf, anyOf, type Condition, not } from '../query/condition.ts'
import { distinctTuples, hasKey, KEYS_PER_STATEMENT, tupleOf } from '../query/keys.ts'
import { Scope } from '../query/scope.ts'
import { and, compile, ruleSql, whereClause } from '../query/where.ts'
import type { AnyRow } from '../row-types.ts'
import type { Column } from '../schema/column.ts'
import type { Table } from '../schema/table.ts'

/** What a condition asks of these columns alone. Any part about something else is taken to give `otherwise`. */
function about(columns: readonly Column[], condition: Condition, otherwise = true): Condition {
  if (typeof condition === 'boolean') return condition
  switch (condition.is) {
    case 'and':
    case 'or':
      return (condition.is === 'and' ? allOf : anyOf)(condition.parts.map((part) => about(columns, part, otherwise)))
    case 'not':
      return not(about(columns, condition.part, !otherwise))
    case 'test':
      return columns.some(({ name }) => name === condition.term.name) ? condition : otherwise
    case 'related':
      return condition.step.near.every((column) => columns.includes(column)) ? condition : otherwise
    default:
      return otherwise
  }
}

/**
 * Whether the rules would have refused rows that a unique index refused first. Those rows were never written, so the rules
 * are tried on the stored ones that have the same values in the index's columns.
 */
export async function isRefusedAnyway(
  access: Access,
  table: Table,
  action: 'create' | 'update',
  indexed: readonly Column[],
  rows: readonly AnyRow[],
): Promise<boolean> {
  const given = indexed.filter(({ name, field }) => !field.settings.secret && rows.some((row) => name in row))
  const needed = allOf([access.rule(table, action), action === 'create' || access.rule(table, 'read')])
  const refused = not(about(given, needed))
  if (refused === false || given.length === 0) return false
  const tuples = rows.map((row) => tupleOf(given, row))
  for (const some of chunks(distinctTuples(given, tuples), KEYS_PER_STATEMENT)) {
    const scope = new Scope(access, table)
    const where = whereClause(and(compile(hasKey(given, some), scope), ruleSql(scope, action, refused)))
    if ((await table.connection.read(sql`select 1 from ${scope.source}${where} limit 1`)).rows.length > 0) return true
  }
  return false
}
