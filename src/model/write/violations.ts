import { DatabaseError, hasCode } from '../../sql/database-error.ts'
import type { Result } from '../../sql/driver.ts'
import { constraintName } from '../../sql/names.ts'
import { type Sql, sql } from '../../sql/sql.ts'
import type { Access } from '../access.ts'
import { refusedValues } from '../refusals.ts'
import type { AnyRow } from '../row-types.ts'
import type { Column } from '../schema/column.ts'
import type { Table } from '../schema/table.ts'
import { isRefusedAnyway } from './clashes.ts'
import { brokenRef, leadsToRows } from './references.ts'

export function duplicate(table: Table, columns: readonly Column[], constraint?: string): DatabaseError {
  const fields = columns.map(({ name }) => name)
  const problem = `Another ${table.label.toLowerCase()} already has this ${fields.join(' and ') || 'value'}.`
  return new DatabaseError('unique_violation', problem, {
    fields,
    table: table.sqlName,
    constraint,
    columns: columns.map(({ sqlName }) => sqlName),
  })
}

export function columnsOf(table: Table, { columns, constraint }: DatabaseError): readonly Column[] {
  const named = columns.flatMap((name) => table.stored.find(({ sqlName }) => sqlName === name) ?? [])
  if (named.length > 0) return named
  if (constraint === 'PRIMARY') return table.key
  const nameOf = (indexed: readonly Column[]): string => {
    const names = indexed.map(({ sqlName }) => sqlName)
    return constraintName('unique', table.sqlName, names)
  }
  return table.indexes.find((index) => nameOf(index.columns) === constraint)?.columns ?? []
}

/** An index that Purlin did not make has a name of its own, and some databases report nothing else. */
async function columnsOfIndex(table: Table, name: string | undefined): Promise<Column[]> {
  const { connection } = table
  const read = (query: Sql | string): Promise<Result> =>
    connection.read(typeof query === 'string' ? sql.raw(query) : query)
  const [found] = name ? await connection.dialect.introspect(read, table.sqlName).catch(() => []) : []
  const names = found?.indexes.find((index) => index.name === name)?.columns ?? []
  return names.flatMap((column) => table.stored.find(({ sqlName }) => sqlName === column) ?? [])
}

/** Puts a constraint error in the model's own words, with its fields. Any other error comes back as it is. */
export async function explained(
  error: unknown,
  access: Access,
  table: Table,
  action: 'create' | 'update',
  rows: readonly AnyRow[],
): Promise<unknown> {
  const isViolation = hasCode(error, 'unique_violation', 'foreign_key_violation', 'not_null_violation')
  // A hook's own write may have thrown it.
  if (!isViolation || error.fields.length > 0 || (error.table ?? table.sqlName) !== table.sqlName) return error
  const columns = columnsOf(table, error)
  if (error.code === 'unique_violation') {
    const indexed = columns.length > 0 ? columns : await columnsOfIndex(table, error.constraint)
    // Or a write that can never succeed would tell which values hidden rows hold.
    if (await isRefusedAnyway(access, table, action, indexed, rows)) return refusedValues(access, table, action)
    return duplicate(table, indexed, error.constraint)
  }
  if (error.code === 'not_null_violation') {
    const fields = columns.map(({ name }) => name)
    return new DatabaseError(error.code, error.message, { fields, table: table.sqlName, columns: error.columns })
  }
  for (const ref of table.refs) {
    // SQLite does not say which ref is broken, so each is tried.
    const isBroken =
      columns.length > 0
        ? ref.columns.every((column, at) => column === columns[at])
        : !(await leadsToRows(access.unlimited, ref, rows))
    if (isBroken) return brokenRef(ref)
  }
  return error
}
