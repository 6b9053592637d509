import type { RunSql } from '../ddl.ts'
import { type AlterFound, foundChanges } from '../found-changes.ts'
import { sql } from '../sql.ts'
import { foreignKeyClause, nameList } from '../standard-ddl.ts'
import { printItem, readItem, readTable, type TableItem, withClauses } from '../table-text.ts'
import { alter, definer } from './ddl.ts'
import { grammar } from './grammar.ts'

const { quote } = grammar

/** A column's type and collation, in which the two ends of a foreign key must agree. */
async function exactType(run: RunSql, table: string, column: string): Promise<string> {
  const { rows } =
    await run(sql`select concat_ws(' collate ', column_type, collation_name) from information_schema.columns
    where table_schema = database() and table_name = ${table} and column_name = ${column}`)
  return String(rows[0]?.[0])
}

export const alterFound: AlterFound = async (run, found, before, after) => {
  const { columns, changed, indexes, foreignKeys, keyChanged } = foundChanges(found, before, after)
  const define = definer(after)
  const { rows } = await run(`show create table ${quote(found.name)}`)
  const { items } = readTable(String(rows[0]?.[1]), true)

  // "modify" forgets all that it is not told again: the comment, the collation, "on update".
  const modified = new Map<string, TableItem>()
  function modify(name: string, definition: string, sorts: readonly string[]): void {
    const item = modified.get(name) ?? items.find(({ column }) => column?.text === quote(name))
    if (item) modified.set(name, withClauses(item, readItem(definition, true), sorts))
  }
  for (const { column, facets } of changed) {
    // An optional column is shown with "default null", which a required one cannot have.
    const hasNullDefault = facets.includes('null') && !found.columns.find(({ name }) => name === column.name)?.default
    modify(column.name, define(column), hasNullDefault ? [...facets, 'default'] : facets)
  }
  for (const key of foreignKeys.added) {
    for (const [at, name] of key.columns.entries()) {
      const needed = await exactType(run, key.to, key.references[at] ?? '')
      if (needed !== (await exactType(run, found.name, name)))
        modify(name, `${quote(name)} ${needed}`, ['type', 'character', 'collate'])
    }
  }
  return [
    ...alter(
      after,
      foreignKeys.dropped.map(({ name }) => `drop foreign key ${quote(name)}`),
    ),
    ...alter(after, [
      ...indexes.dropped.map(({ name }) => `drop index ${quote(name)}`),
      ...(keyChanged && found.key.length > 0 ? ['drop primary key'] : []),
      ...columns.dropped.map((column) => `drop column ${quote(column.name)}`),
      ...[...modified.values()].map((item) => `modify column ${printItem(item)}`),
      ...columns.added.map((column) => `add column ${define(column)}`),
      ...(keyChanged ? [`add primary key ${nameList(after.key, quote)}`] : []),
      ...indexes.added.map(
        (index) => `add ${index.unique ? 'unique ' : ''}index ${quote(index.name)} ${nameList(index.columns, quote)}`,
      ),
      ...foreignKeys.added.map((key) => `add constraint ${quote(key.name)} ${foreignKeyClause(key, quote)}`),
    ]),
  ]
}
