import { chunks } from '../../core/objects.ts'
import { DatabaseError } from '../../sql/database-error.ts'
import { sql } from '../../sql/sql.ts'
import type { Access } from '../access.ts'
import { distinctTuples, hasKey, KEYS_PER_STATEMENT, type Tuple, tupleOf } from '../query/keys.ts'
import { Scope } from '../query/scope.ts'
import { and, compile, visible, whereClause } from '../query/where.ts'
import type { AnyRow } from '../row-types.ts'
import type { Ref } from '../schema/relation.ts'
import type { Table } from '../schema/table.ts'
import { confined } from '../shards/keys.ts'

export function brokenRef({ from, to, columns }: Ref, fields = columns.map(({ name }) => name)): DatabaseError {
  const problem = `The ${to.label.toLowerCase()} that "${fields.join('", "')}" refers to does not exist.`
  return new DatabaseError('foreign_key_violation', problem, {
    fields,
    table: from.sqlName,
    columns: columns.map(({ sqlName }) => sqlName),
  })
}

/** The refs among `values` whose targets the database will not check by itself, or not strictly enough. */
export function refsToCheck(access: Access, table: Table, values: AnyRow): Ref[] {
  return table.refs.filter(
    ({ columns, enforced, to }) =>
      (!access.isSudo || !enforced || to.shardKey) && columns.some(({ name }) => (values[name] ?? null) !== null),
  )
}

/** Whether every one of these keys belongs to a row that the visitor can see. */
export async function allVisible(access: Access, table: Table, given: readonly Tuple[]): Promise<boolean> {
  const scope = new Scope(access, table)
  for (const keys of chunks(distinctTuples(table.key, given), KEYS_PER_STATEMENT)) {
    const where = whereClause(
      and(compile(hasKey(table.key, keys), scope), access.isSudo ? confined(scope) : visible(scope)),
    )
    const { rows } = await table.connection.read(sql`select count(*) from ${scope.source}${where}`)
    if (Number(rows[0]?.[0]) < keys.length) return false
  }
  return true
}

/** A hidden row gets the same error as a missing one, so that no ref can be used to find out which it is. */
export async function checkRef(access: Access, ref: Ref, rows: readonly AnyRow[]): Promise<void> {
  if (!(await leadsToRows(access, ref, rows))) throw brokenRef(ref)
}

/** Whether this ref of each row is empty, or points at a row that the visitor can see. */
export function leadsToRows(access: Access, { to, columns }: Ref, rows: readonly AnyRow[]): Promise<boolean> {
  const keys = rows.map((row) => tupleOf(columns, row))
  return allVisible(access, to, keys)
}
