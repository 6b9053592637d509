import { checkValue } from '../fields/check.ts'
import { invalidModel } from '../model/model.ts'
import type { Column } from '../model/schema/column.ts'
import type { Schema } from '../model/schema/schema.ts'
import type { Table } from '../model/schema/table.ts'
import type { ColumnShape, IndexShape } from '../sql/ddl.ts'
import { type Layout, OVERLONG_INDEX_FIX, overlongIndex, sameNames, type TableLayout } from './layout.ts'
import { toLiteral } from './values.ts'

/** The tables that the models on one connection need. */
export function modelLayout(schema: Schema, connection: string): Layout {
  const tables = schema.tables.filter((table) => table.connection.name === connection)
  return new Map(tables.map((table) => [table.baseName, tableLayout(table)]))
}

function namesOf(columns: readonly Column[]): string[] {
  return columns.map((column) => column.sqlName)
}

function tableLayout(table: Table): TableLayout {
  const layout = {
    name: table.baseName,
    model: table.implicit ? table.baseName : table.name,
    columns: table.stored.map(columnShape),
    key: namesOf(table.key),
    increment: table.generatedKey === 'increment',
    indexes: distinctIndexes(table),
    foreignKeys: table.refs
      .filter(({ to }) => to.connection === table.connection)
      .map(({ columns, to, onDelete }) => ({ columns: namesOf(columns), to: to.baseName, onDelete })),
  }
  // A ref across connections has no foreign key, but is looked up all the same.
  for (const { columns, to } of table.refs) {
    const isServed = [layout.key, ...layout.indexes.map((index) => index.columns)].some((names) =>
      sameNames(names.slice(0, columns.length), namesOf(columns)),
    )
    if (to.connection !== table.connection && !isServed)
      layout.indexes.push({ columns: namesOf(columns), unique: false })
  }
  const overlong = overlongIndex(layout)
  if (overlong)
    throw invalidModel(table.name, `cannot have an index on "${overlong.join('", "')}".`, OVERLONG_INDEX_FIX)
  return layout
}

function columnShape({ sqlName, type, nullable, field }: Column): ColumnShape {
  const given = field.settings.default
  const plain = given === undefined || typeof given === 'function' ? null : checkValue(field, given)
  return {
    name: sqlName,
    ...type,
    ...(field.settings.namesModel && { namesModel: true }),
    ...(nullable && { optional: true }),
    ...(plain !== null && { default: toLiteral(plain, type) }),
  }
}

/** One index for each list of columns, unique if any declaration says so. The key needs none. */
function distinctIndexes(table: Table): IndexShape[] {
  const indexes = new Map<string, IndexShape>()
  for (const index of table.indexes) {
    const columns = namesOf(index.columns)
    const id = JSON.stringify(columns)
    if (!sameNames(columns, namesOf(table.key)) && !indexes.get(id)?.unique)
      indexes.set(id, { columns, unique: index.unique })
  }
  return [...indexes.values()]
}
