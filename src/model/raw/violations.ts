import { DatabaseError, hasCode } from '../../sql/database-error.ts'
import { unquoted } from '../../sql/outline.ts'
import type { Table } from '../schema/table.ts'
import { columnsOf } from '../write/violations.ts'

/** Names the fields in a violation by hand-written SQL, if the table is a model's. Any other error stays as it is. */
export function withFields(error: unknown, target: string | undefined, tables: readonly Table[]): unknown {
  if (!hasCode(error, 'unique_violation', 'foreign_key_violation', 'not_null_violation')) return error
  const name = error.table ?? (target && unquoted(target))
  const table = tables.find(({ sqlName }) => sqlName === name)
  const columns = table ? columnsOf(table, error) : []
  if (columns.length === 0) return error
  const fields = columns.map((column) => column.name)
  return new DatabaseError(
    error.code,
    error.message.replace(/ \(.*\)\.$/, () => ` (${fields.join(', ')}).`),
    {
      fields,
      table: name,
      constraint: error.constraint,
      columns: columns.map(({ sqlName }) => sqlName),
    },
  )
}
