import { chunks } from '../../core/objects.ts'
import { type Sql, sql } from '../../sql/sql.ts'
import type { Access } from '../access.ts'
import { KEYS_PER_STATEMENT } from '../query/keys.ts'
import type { Ref } from '../schema/relation.ts'
import type { Table } from '../schema/table.ts'
import { byKeys } from './assign.ts'
import { cascadeTables, type RowSet } from './cascade.ts'

/**
 * Whether rows that one delete takes along can hold each other back, or form a chain. Not every database can be left
 * to itself with those: MariaDB checks row by row, and follows a cascade for only fifteen steps.
 */
export function isTangled(table: Table): boolean {
  const tables = cascadeTables(table)
  const tangles = ({ from, to, onDelete }: Ref): boolean =>
    tables.has(to) && (onDelete === 'restrict' || (onDelete === 'cascade' && cascadeTables(from).has(to)))
  return [...tables].some(({ refs }) => refs.some(tangles))
}

/** Deletes rows that refer to one another: they let go of their optional refs, and then go from the outside in. */
export async function deleteTangled(access: Access, doomed: RowSet): Promise<void> {
  async function write(table: Table, start: Sql): Promise<void> {
    for (const keys of chunks([...(doomed.get(table)?.values() ?? [])], KEYS_PER_STATEMENT)) {
      await table.connection.write(sql`${start}${byKeys(access, table, keys)}`)
    }
  }
  for (const { from, to, columns } of [...doomed.keys()].flatMap(({ refs }) => refs)) {
    const optional = doomed.has(to) && columns.find(({ nullable }) => nullable)
    if (optional) await write(from, sql`update ${from.quoted} set ${sql.raw(optional.quoted)} = null`)
  }
  for (const table of referrersFirst(doomed)) await write(table, sql`delete from ${table.quoted}`)
}

function referrersFirst(doomed: RowSet): Table[] {
  const waiting = new Set(doomed.keys())
  const ordered: Table[] = []
  function visit(table: Table): void {
    if (!waiting.delete(table)) return
    for (const { from, columns } of table.referrers) if (!columns.some(({ nullable }) => nullable)) visit(from)
    ordered.push(table)
  }
  for (const table of doomed.keys()) visit(table)
  return ordered
}
