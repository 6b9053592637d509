import { chunks } from '../../core/objects.ts'
import { DatabaseError } from '../../sql/database-error.ts'
import { sql } from '../../sql/sql.ts'
import type { Access } from '../access.ts'
import { hasKey, KEYS_PER_STATEMENT, keyText, type Tuple } from '../query/keys.ts'
import { SelectList } from '../query/row-plan.ts'
import { Scope } from '../query/scope.ts'
import { and, compile, whereClause } from '../query/where.ts'
import type { Ref } from '../schema/relation.ts'
import type { Table } from '../schema/table.ts'
import { confined } from '../shards/keys.ts'

/** Keys by table, each under its text. */
export type RowSet = Map<Table, Map<string, Tuple>>

/** A table, and those whose rows a delete in it can take along. */
export function cascadeTables(table: Table): Set<Table> {
  const tables = new Set([table])
  for (const { referrers } of tables)
    for (const { from, onDelete } of referrers) if (onDelete === 'cascade') tables.add(from)
  return tables
}

export async function referringKeys(access: Access, ref: Ref, keys: readonly Tuple[]): Promise<Tuple[]> {
  const { sharding } = access.caller.database
  if (!sharding || !ref.from.shardKey || ref.to.shardKey) return referringHere(access, ref, keys)
  return (await sharding.directory.onEachShard(() => referringHere(access, ref, keys))).flat()
}

async function referringHere(access: Access, ref: Ref, keys: readonly Tuple[]): Promise<Tuple[]> {
  const scope = new Scope(access, ref.from)
  const list = new SelectList()
  const keyOf = list.tuple(scope, ref.from.key)
  const found: Tuple[][] = []
  for (const some of chunks(keys, KEYS_PER_STATEMENT)) {
    const where = whereClause(and(compile(hasKey(ref.columns, some), scope), confined(scope)))
    found.push(
      (await ref.from.connection.read(sql`select ${list.toSql()} from ${scope.source}${where}`)).rows.map(keyOf),
    )
  }
  return found.flat()
}

/** These rows, and all that deleting them would take along, whoever may see those. */
export async function doomedRows(access: Access, table: Table, keys: readonly Tuple[]): Promise<RowSet> {
  const doomed: RowSet = new Map()
  const waiting = [{ table, keys }]
  for (const next of waiting) {
    const known = doomed.get(next.table) ?? new Map<string, Tuple>()
    const fresh = next.keys.filter((key) => !known.has(keyText(next.table.key, key)))
    if (fresh.length === 0) continue
    for (const key of fresh) known.set(keyText(next.table.key, key), key)
    doomed.set(next.table, known)
    for (const ref of next.table.referrers) {
      if (ref.onDelete === 'cascade' && !ref.from.implicit)
        waiting.push({ table: ref.from, keys: await referringKeys(access, ref, fresh) })
    }
  }
  return doomed
}

/** Links to rows of an unmanaged table have no foreign key to take them along. */
export async function deleteLooseLinks(access: Access, doomed: RowSet): Promise<void> {
  for (const [table, keys] of doomed) {
    for (const { from, columns } of table.referrers.filter((ref) => ref.from.implicit && !ref.enforced)) {
      for (const some of chunks([...keys.values()], KEYS_PER_STATEMENT)) {
        const where = whereClause(compile(hasKey(columns, some), new Scope(access, from)))
        await from.connection.write(sql`delete from ${from.quoted}${where}`)
      }
    }
  }
}

/** The error for the first ref that keeps one of these rows from being deleted, if any does. */
export async function obstacle(access: Access, doomed: RowSet): Promise<DatabaseError | undefined> {
  for (const [table, keys] of doomed) {
    for (const ref of table.referrers.filter(({ onDelete }) => onDelete === 'restrict')) {
      const referring = await referringKeys(access, ref, [...keys.values()])
      if (referring.every((key) => doomed.get(ref.from)?.has(keyText(ref.from.key, key)))) continue
      const fields = ref.columns.map(({ name }) => name)
      const problem = `This ${table.label.toLowerCase()} cannot be deleted while ${ref.from.name}.${fields.join(', ')} refers to it.`
      return new DatabaseError('foreign_key_violation', problem, {
        fields,
        table: ref.from.sqlName,
        fix: 'Delete or change those rows first.',
      })
    }
  }
  return undefined
}
