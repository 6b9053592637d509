import type { RunSql, TableShape } from '../ddl.ts'
import { type AlterFound, type ChangedColumn, foundChanges } from '../found-changes.ts'
import { sql } from '../sql.ts'
import { doubleQuoted as quote } from '../standard.ts'
import { createIndex, foreignKeyClause, isIncrement } from '../standard-ddl.ts'
import { continueNumbering, defaultOf, definition, IDENTITY, primaryKey } from './ddl.ts'
import { typeName } from './grammar.ts'

async function columnChanges(run: RunSql, after: TableShape, { column, facets }: ChangedColumn): Promise<string[]> {
  // A change of type would otherwise put the collation back to the default.
  const { rows } = await run(sql`select cast(cast(attcollation as regcollation) as text) from pg_attribute
    where attrelid = to_regclass(${quote(after.name)}) and attname = ${column.name} and attcollation <> 0`)
  const ways = {
    type: [`type ${typeName(column)}${rows[0] ? ` collate ${rows[0][0]}` : ''}`],
    null: [`${column.optional ? 'drop' : 'set'} not null`],
    default: [defaultOf(column) ? `set ${defaultOf(column)}` : 'drop default'],
    // A serial column is numbered by its default.
    increment: isIncrement(after, column)
      ? ['drop default', `add ${IDENTITY}`]
      : ['drop identity if exists', 'drop default'],
  }
  return facets.flatMap((facet) => ways[facet]).map((change) => `alter column ${quote(column.name)} ${change}`)
}

export const alterFound: AlterFound = async (run, found, before, after) => {
  const { columns, changed, indexes, foreignKeys, keyChanged } = foundChanges(found, before, after)
  const { rows: constraints } = await run(sql`select conname, contype from pg_constraint
    where conrelid = to_regclass(${quote(found.name)}) and contype in ('p', 'u')`)
  const oldKeys = constraints.filter(([, sort]) => keyChanged && sort === 'p')
  const alter = (change: string): string => `alter table ${quote(after.name)} ${change}`
  const drop = (name: unknown): string => alter(`drop constraint ${quote(String(name))}`)
  const redefined: string[] = []
  for (const change of changed) redefined.push(...(await columnChanges(run, after, change)))
  return [
    ...foreignKeys.dropped.map(({ name }) => drop(name)),
    ...indexes.dropped.map(({ name }) =>
      constraints.some(([owner]) => owner === name) ? drop(name) : `drop index ${quote(name)}`,
    ),
    ...oldKeys.map(([name]) => drop(name)),
    ...columns.dropped.map((column) => alter(`drop column ${quote(column.name)}`)),
    ...columns.added.map((column) => alter(`add column ${definition(after, column)}`)),
    ...redefined.map(alter),
    ...(keyChanged ? [alter(`add ${primaryKey(after)}`)] : []),
    ...(after.increment && (keyChanged || !before.increment) ? [continueNumbering(after)] : []),
    ...indexes.added.map((index) => createIndex(after, index, index.name)),
    ...foreignKeys.added.map((key) => alter(`add constraint ${quote(key.name)} ${foreignKeyClause(key)}`)),
  ]
}
