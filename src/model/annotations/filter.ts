import { type Sql, sql } from '../../sql/sql.ts'
import type { AnyModel } from '../model.ts'
import { invalidQuery, SpecialFilter } from '../query/condition.ts'
import { parseFilter } from '../query/parse-filter.ts'
import type { Scope } from '../query/scope.ts'
import { compile, exists } from '../query/where.ts'
import { unspeltKeyPart } from '../schema/check-table.ts'
import type { Table } from '../schema/table.ts'

/** What `keyText` gives, in SQL. */
function keySql(scope: Scope): Sql {
  const { key, name } = scope.table
  const odd = unspeltKeyPart(scope.table)
  if (odd)
    throw invalidQuery(
      `"${name}" cannot be filtered by tags, properties or grants, because of "${odd.declared}" in its key.`,
      'The key must be made of integers, text, UUIDs or dates.',
    )
  const parts = key.map((column) => scope.grammar.cast(scope.column(column), { type: 'text' }))
  if (parts.length === 1) return sql.join(parts)
  return sql`(${sql.join(
    parts.map((part) => sql`replace(replace(${part}, '~', '~~'), '/', '~/')`),
    sql` || '/' || `,
  )})`
}

/** Whether a row of `stored`, which names rows by model and key, matches and names the scope's row. */
export function mentioned(scope: Scope, stored: Table, matching: object): Sql {
  const inner = scope.enter(stored)
  const condition = compile(parseFilter(stored, { ...matching, model: scope.table.name }), inner)
  const rowKey = inner.column(stored.column('rowKey'))
  return exists(scope, sql`from ${inner.source} where ${rowKey} = ${keySql(scope)} and ${condition}`)
}

/** The rows that have a stored tag or property which matches. */
export function annotated(stored: AnyModel, matching: object): SpecialFilter {
  return new SpecialFilter(() => ({
    is: 'sql',
    build: (scope) => mentioned(scope, scope.access.caller.database.schema.table(stored), matching),
  }))
}
