import { chunks } from '../../core/objects.ts'
import { sql } from '../../sql/sql.ts'
import type { Access } from '../access.ts'
import { hasKey, KEYS_PER_STATEMENT, keyText, type Tuple } from '../query/keys.ts'
import { SelectList } from '../query/row-plan.ts'
import { Scope } from '../query/scope.ts'
import { lockSql } from '../query/select.ts'
import { and, compile, visible, whereClause } from '../query/where.ts'
import type { Column } from '../schema/column.ts'
import type { ManyToMany } from '../schema/relation.ts'
import type { Table } from '../schema/table.ts'

/** The columns that history knows of. */
export function trackedColumns(table: Table): Column[] {
  return table.stored.filter(({ field }) => !field.settings.secret)
}

/** Locks rows and gives their values as they are stored, with no hook in between, by the text of their keys. */
export async function snapshot(
  access: Access,
  table: Table,
  keys: readonly Tuple[],
  columns: readonly Column[] = trackedColumns(table),
): Promise<Map<string, Tuple>> {
  const scope = new Scope(access, table)
  const list = new SelectList()
  const [keyOf, valuesOf] = [list.tuple(scope, table.key), list.tuple(scope, columns)]
  const where = whereClause(compile(hasKey(table.key, keys), scope))
  const { rows } = await table.connection.read(
    sql`select ${list.toSql()} from ${scope.source}${where}${lockSql({ table, lock: 'wait' })}`,
  )
  return new Map(rows.map((raw) => [keyText(table.key, keyOf(raw)), valuesOf(raw)]))
}

/** The keys at the other end of each of these rows' links, all as text. */
export async function linkSnapshot(
  access: Access,
  { toLink, fromLink }: ManyToMany,
  owners: readonly Tuple[],
): Promise<Map<string, Set<string>>> {
  const scope = new Scope(access.unlimited, toLink.target)
  const list = new SelectList()
  const [ownerOf, targetOf] = [list.tuple(scope, toLink.far), list.tuple(scope, fromLink.near)]
  const links = new Map<string, Set<string>>()
  for (const some of chunks(owners, KEYS_PER_STATEMENT)) {
    const where = whereClause(and(compile(hasKey(toLink.far, some), scope), visible(scope)))
    const { rows } = await scope.table.connection.read(sql`select ${list.toSql()} from ${scope.source}${where}`)
    for (const raw of rows) {
      const owner = keyText(toLink.far, ownerOf(raw))
      links.set(owner, (links.get(owner) ?? new Set<string>()).add(keyText(fromLink.near, targetOf(raw))))
    }
  }
  return links
}
