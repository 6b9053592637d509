import { isPlainObject } from '../core/objects.ts'
import type { Context } from '../http/context.ts'
import { lookupFromText } from '../model/query/keys.ts'
import type { AnyRow } from '../model/row-types.ts'
import type { Table } from '../model/schema/table.ts'
import { keyOf } from './basis.ts'
import type { Layout, Sheet } from './layout.ts'
import { type AnyRows, rowsOf, tableOf } from './site.ts'

function linkNames({ table, entries }: Sheet): string[] {
  return entries.flatMap(({ name }) => (table?.relations.has(name) ? name : []))
}

function withRelations(rows: AnyRows, sheet: Sheet): AnyRows {
  return rows.with(...(linkNames(sheet) as never[])) as AnyRows
}

/** The row with the keys of its linked rows in place of those rows, as a form's values have them. */
export function asValues(ctx: Context, { entries }: Sheet, row: AnyRow): AnyRow {
  const linked = entries.flatMap(({ name, multiple, target }) => {
    const id = multiple && target && tableOf(ctx, target).key[0]?.name
    const items = row[name]
    return id && Array.isArray(items) ? [[name, items.map((item) => (isPlainObject(item) ? item[id] : item))]] : []
  })
  return { ...row, ...Object.fromEntries(linked) }
}

/** The row as it is now, with every relation that the form shows. In a transaction, it stays locked. */
export function storedRow(ctx: Context, table: Table, layout: Layout, key: string): Promise<AnyRow> {
  let rows = withRelations(rowsOf(ctx, table.model), layout)
  for (const group of layout.groups.filter((one) => one.table)) {
    rows = rows.with(group.name as never, (children) => withRelations(children as AnyRows, group)) as AnyRows
  }
  return (table.connection.inTransaction ? rows.lock() : rows).get(lookupFromText(table.key, key) as never)
}

/** The row that `edit()` was given, with the relations that it came without. */
export async function completedRow(ctx: Context, layout: Layout, row: AnyRow): Promise<AnyRow> {
  const { table, groups } = layout
  const names = [...linkNames(layout), ...groups.flatMap((group) => (group.table ? group.name : []))]
  if (!table || names.every((name) => name in row)) return row
  const stored = await storedRow(ctx, table, layout, keyOf(table, row))
  return { ...Object.fromEntries(names.map((name) => [name, stored[name]])), ...row }
}
