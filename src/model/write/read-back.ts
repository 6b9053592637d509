import { chunks } from '../../core/objects.ts'
import { sql } from '../../sql/sql.ts'
import type { Access } from '../access.ts'
import { hasKey, KEYS_PER_STATEMENT, keyText, type Tuple } from '../query/keys.ts'
import { finishRows } from '../query/load.ts'
import { planRows, SelectList } from '../query/row-plan.ts'
import { Scope } from '../query/scope.ts'
import { type Spec, specOf } from '../query/spec.ts'
import { compile, whereClause } from '../query/where.ts'
import type { AnyRow } from '../row-types.ts'
import type { Table } from '../schema/table.ts'

/**
 * Rows that a write has just been allowed to touch, in the order of their keys and in the shape that `spec` asks for.
 * The rule for reading rows is not asked again; those for fields and for related rows are.
 */
export async function readBack(access: Access, spec: Spec, keys: readonly Tuple[]): Promise<AnyRow[]> {
  const { table } = spec
  const scope = new Scope(access, table)
  const list = new SelectList()
  const plan = planRows(list, scope, spec)
  const keyOf = list.tuple(scope, table.key)
  const byKey = new Map<string, AnyRow | undefined>()
  for (const some of chunks(keys, KEYS_PER_STATEMENT)) {
    const where = whereClause(compile(hasKey(table.key, some), scope))
    const { rows: raws } = await table.connection.read(sql`select ${list.toSql()} from ${scope.source}${where}`)
    const rows = await finishRows(plan, raws)
    for (const [at, raw] of raws.entries()) byKey.set(keyText(table.key, keyOf(raw)), rows[at])
  }
  return keys.map((key) => byKey.get(keyText(table.key, key))).filter((row) => row !== undefined)
}

/** Rows with all but their secret fields, as hooks and checks see them. */
export function wholeRows(access: Access, table: Table, keys: readonly Tuple[]): Promise<AnyRow[]> {
  return readBack(access.unlimited, specOf(table), keys)
}
