import type { FoundTable } from '../catalog.ts'
import type { RunSql, TableShape } from '../ddl.ts'
import { type AlterFound, type FoundChanges, foundChanges } from '../found-changes.ts'
import { sql } from '../sql.ts'
import { doubleQuoted as quote } from '../standard.ts'
import { createIndex, foreignKeyClause, isIncrement, nameList, tableBody } from '../standard-ddl.ts'
import { type Clause, printItem, readItem, readTable, type TableItem, withClauses } from '../table-text.ts'
import { copied, definition, REBUILT, replaceTable } from './ddl.ts'

/** An index that a "unique" in the table's own text has made, and that goes only with it. */
function isInline({ name }: { readonly name: string }): boolean {
  return name.startsWith('sqlite_autoindex_')
}

export const alterFound: AlterFound = async (run, found, before, after) => {
  const changes = foundChanges(found, before, after)
  const { columns, changed, indexes, foreignKeys, keyChanged } = changes
  const rebuilds =
    keyChanged || indexes.dropped.some(isInline) || [changed, foreignKeys.dropped, foreignKeys.added].flat().length > 0
  const alter = `alter table ${quote(after.name)}`
  return [
    ...indexes.dropped.flatMap((index) => (isInline(index) ? [] : `drop index ${quote(index.name)}`)),
    ...(rebuilds
      ? await rebuild(run, found, after, changes)
      : columns.added.map((column) => `${alter} add column ${definition(after, column)}`)),
    ...columns.dropped.map((column) => `${alter} drop column ${quote(column.name)}`),
    ...indexes.added.map((index) => createIndex(after, index, index.name)),
  ]
}

/** The table's own text with only the changes made to it, so that its checks, collations and types all stay. */
function edited(
  items: readonly TableItem[],
  oldKey: readonly string[],
  after: TableShape,
  changes: FoundChanges,
): string[] {
  const { columns, changed, indexes, foreignKeys } = changes
  const hasNewKey = changes.keyChanged || changed.some(({ facets }) => facets.includes('increment'))
  function isDropped({ column }: TableItem, { sort, names }: Clause): boolean {
    const covered = String((column ? [column.name] : names).toSorted())
    const covers = (part: { columns: readonly string[] }): boolean =>
      String(part.columns.map((name) => name.toLowerCase()).sort()) === covered
    if (sort === 'unique') return indexes.dropped.filter(isInline).some(covers)
    return sort === 'foreign' || sort === 'references'
      ? foreignKeys.dropped.some(covers)
      : sort === 'primary' && hasNewKey
  }
  const kept = items.map((item) => {
    const rest = { ...item, clauses: item.clauses.filter((clause) => !isDropped(item, clause)) }
    const column = after.columns.find(({ name }) => name.toLowerCase() === item.column?.name)
    if (!column) return rest
    const facets = changed.find((change) => change.column === column)?.facets ?? []
    const ofKey = hasNewKey && isIncrement(after, column) ? ['type', 'primary'] : []
    // A column of the old key may have been required only by that.
    const ofOldKey = hasNewKey && oldKey.includes(column.name) ? ['null'] : []
    return withClauses(rest, readItem(definition(after, column)), [...facets, ...ofKey, ...ofOldKey])
  })
  return [
    ...kept.filter(({ column }) => column).map(printItem),
    ...columns.added.map((column) => definition(after, column)),
    ...kept.filter(({ column }) => !column).map(printItem),
    hasNewKey && !after.increment ? `primary key ${nameList(after.key)}` : '',
    ...foreignKeys.added.map((key) => foreignKeyClause(key)),
  ].filter(Boolean)
}

async function rebuild(run: RunSql, found: FoundTable, after: TableShape, changes: FoundChanges): Promise<string[]> {
  const { rows } = await run(sql`select sql from sqlite_schema where tbl_name = ${found.name} collate nocase
    and sql is not null and name not in ${changes.indexes.dropped.map(({ name }) => name)} order by type <> 'table'`)
  const [text = '', ...additions] = rows.map(([statement]) => String(statement))
  const { items, options } = readTable(text)
  const create = `create table ${quote(REBUILT)} ${tableBody(edited(items, found.key, after, changes))}${options}`
  const names = found.columns.flatMap(({ name, generated }) => (generated ? [] : name))
  const values = names.map((name) => {
    const change = changes.changed.find(({ column }) => column.name === name)
    return change ? copied([change.old, change.column]) : quote(name)
  })
  return [create, ...replaceTable(found.name, names, values, /\bautoincrement\b/i.test(create)), ...additions]
}
