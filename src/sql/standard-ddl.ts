import type { ColumnShape, ForeignKeyShape, IndexShape, TableShape } from './ddl.ts'
import { constraintName } from './names.ts'
import { doubleQuoted } from './standard.ts'

// What two or more of the dialects do in the same way when they make and change tables.

type Quote = (name: string) => string

// Unlike "restrict", "no action" waits for the end of the statement, so rows that refer to each other can go together.
const DELETE_RULES = { restrict: 'no action', cascade: 'cascade', setNull: 'set null' }

export function singleQuoted(text: string): string {
  return `'${text.replaceAll("'", "''")}'`
}

export function nameList(names: readonly string[], quote: Quote = doubleQuoted): string {
  return `(${names.map(quote).join(', ')})`
}

export function indexName(table: TableShape, { columns, unique }: IndexShape): string {
  return constraintName(unique ? 'unique' : 'index', table.name, columns)
}

export function foreignKeyName(table: TableShape, { columns, to }: ForeignKeyShape): string {
  // The same columns may hold the key of two tables. Their places in the list tell such twins apart.
  const twins = table.foreignKeys.filter((other) => other.columns.join() === columns.join())
  const place = twins.findIndex((other) => other.to === to)
  return constraintName('foreignKey', table.name, place > 0 ? [...columns, String(place)] : columns)
}

export function foreignKeyClause(key: ForeignKeyShape, quote: Quote = doubleQuoted): string {
  const target = `${quote(key.to)} ${nameList(key.references, quote)}`
  return `foreign key ${nameList(key.columns, quote)} references ${target} on delete ${DELETE_RULES[key.onDelete]}`
}

export function createIndex(table: TableShape, index: IndexShape, given = indexName(table, index)): string {
  const name = doubleQuoted(given)
  return `create ${index.unique ? 'unique ' : ''}index ${name} on ${doubleQuoted(table.name)} ${nameList(index.columns)}`
}

export function tableBody(lines: readonly string[]): string {
  return `(\n  ${lines.join(',\n  ')}\n)`
}

export function isIncrement(table: TableShape, column: ColumnShape): boolean {
  return table.increment && table.key[0] === column.name
}

interface Difference<Item> {
  readonly dropped: readonly Item[]
  readonly added: readonly Item[]
}

export interface TableChanges {
  readonly columns: Difference<ColumnShape>
  /** The columns that are in both, as they were and as they will be. */
  readonly kept: readonly (readonly [ColumnShape, ColumnShape])[]
  readonly indexes: Difference<IndexShape>
  readonly foreignKeys: Difference<ForeignKeyShape>
  readonly keyChanged: boolean
}

export function compareTables(before: TableShape, after: TableShape): TableChanges {
  function difference<Item>(
    list: (table: TableShape) => readonly Item[],
    id: (table: TableShape, item: Item) => string,
  ) {
    const onlyIn = (one: TableShape, other: TableShape): Item[] =>
      list(one).filter((item) => !list(other).some((rival) => id(other, rival) === id(one, item)))
    return { dropped: onlyIn(before, after), added: onlyIn(after, before) }
  }
  return {
    columns: difference(
      (table) => table.columns,
      (_table, column) => column.name,
    ),
    kept: after.columns.flatMap((column) => {
      const old = before.columns.find(({ name }) => name === column.name)
      return old ? [[old, column] as const] : []
    }),
    indexes: difference((table) => table.indexes, indexName),
    foreignKeys: difference(
      (table) => table.foreignKeys,
      (table, key) => foreignKeyName(table, key) + foreignKeyClause(key),
    ),
    keyChanged: nameList(before.key) !== nameList(after.key),
  }
}

/** Pairs up two lists that are in the same order, and keeps the pairs whose names differ. */
export function renamed<Item>(
  before: TableShape,
  after: TableShape,
  list: (table: TableShape) => readonly Item[],
  name: (table: TableShape, item: Item) => string,
): { from: string; to: string; item: Item }[] {
  return list(after)
    .map((item, at) => ({ from: name(before, list(before)[at] as Item), to: name(after, item), item }))
    .filter(({ from, to }) => from !== to)
}

/** The statements that give a table and its columns their new names. */
export function renameStatements(before: TableShape, after: TableShape, quote: Quote = doubleQuoted): string[] {
  const columns = renamed(
    before,
    after,
    (table) => table.columns,
    (_table, column) => column.name,
  )
  return [
    ...(before.name === after.name ? [] : [`alter table ${quote(before.name)} rename to ${quote(after.name)}`]),
    ...columns.map(({ from, to }) => `alter table ${quote(after.name)} rename column ${quote(from)} to ${quote(to)}`),
  ]
}
