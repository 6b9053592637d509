import { LONGEST_NAME } from '../../sql/names.ts'
import { type Layout, OVERLONG_INDEX_FIX, overlongIndex, type TableLayout } from '../layout.ts'
import { columnsOf } from './describe.ts'
import { columnIn, misfit, tableIn } from './lookup.ts'

function repeated(names: readonly string[]): string | undefined {
  return names.find((name, at) => names.indexOf(name) < at)
}

/** Refuses a table that some database could not hold, so that a migration does not work on only one of them. */
export function checkLayout(table: TableLayout, layout: Layout): void {
  const names = table.columns.map(({ name }) => name)
  for (const name of [table.name, ...names]) {
    if (typeof name !== 'string' || name === '' || Buffer.byteLength(name) > LONGEST_NAME) {
      misfit(
        `${JSON.stringify(name)} cannot be a name in the database.`,
        `Give from 1 to ${LONGEST_NAME} bytes of text.`,
      )
    }
  }
  const twice = repeated(names.map((name) => name.toLowerCase()))
  if (twice) misfit(`The table "${table.name}" has a column "${twice}" already.`)

  for (const columns of [table.key, ...[...table.indexes, ...table.foreignKeys].map((part) => part.columns)]) {
    if (!Array.isArray(columns) || columns.length === 0 || repeated(columns)) {
      misfit(`A key or index of "${table.name}" does not list its columns, each once.`, "Write them like ['id'].")
    }
    for (const name of columns) columnIn(table, name)
  }
  const sameIndex = repeated(table.indexes.map(({ columns }) => columnsOf(table.name, columns)))
  if (sameIndex) misfit(`There is an index on ${sameIndex} already.`)
  const sameKey = repeated(table.foreignKeys.map(({ columns, to }) => `${columnsOf(table.name, columns)} to "${to}"`))
  if (sameKey) misfit(`There is a foreign key from ${sameKey} already.`)
  const overlong = overlongIndex(table)
  if (overlong) misfit(`${columnsOf(table.name, overlong)} is too long for an index.`, OVERLONG_INDEX_FIX)

  const key = table.key.map((name) => columnIn(table, name))
  if (key.some((column) => column.optional)) misfit(`The key of "${table.name}" cannot be optional.`)
  if (table.increment && (key.length > 1 || !['integer', 'bigint'].includes(key[0]?.type ?? ''))) {
    misfit(`The key of "${table.name}" is numbered by the database, and so must be one whole number.`)
  }
  checkForeignKeys(table, layout)
}

function checkForeignKeys(table: TableLayout, layout: Layout): void {
  for (const { columns, to, onDelete } of table.foreignKeys) {
    const target = tableIn(layout, to)
    const types = (owner: TableLayout, names: readonly string[]): string =>
      names.map((name) => columnIn(owner, name).type).join()
    if (types(table, columns) !== types(target, target.key)) {
      misfit(`${columnsOf(table.name, columns)} does not have the type of ${columnsOf(to, target.key)}.`)
    }
    if (onDelete === 'setNull' && !columns.every((name) => columnIn(table, name).optional)) {
      misfit(`${columnsOf(table.name, columns)} is required, and so cannot be set to null on delete.`)
    }
  }
}
