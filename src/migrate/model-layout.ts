import { checkValue } from '../fields/check.ts'
import { invalidModel } from '../model/model.ts'
import type { Column } from '../model/schema/column.ts'
import type { Schema } from '../model/schema/schema.ts'
import type { Table } from '../model/schema/table.ts'
import type { ColumnShape, IndexShape, Literal } from '../sql/ddl.ts'
import { type Layout, OVERLONG_INDEX_FIX, overlongIndex, sameNames, type TableLayout } from './layout.ts'
import { toLiteral } from './values.ts'

/** The tables that the managed models on one connection need. */
export function modelLayout(schema: Schema, connection: string): Layout {
  const tables = schema.tables.filter((table) => table.managed && table.connection.name === connection)
  return new Map(tables.map((table) => [table.baseName, checkedLayout(table)]))
}

function checkedLayout(table: Table): TableLayout {
  const layout = tableLayout(table)
  const overlong = overlongIndex(layout)
  if (!overlong) return layout
  throw invalidModel(table.name, `cannot have an index on "${overlong.join('", "')}".`, OVERLONG_INDEX_FIX)
}

function namesOf(columns: readonly Column[]): string[] {
  return columns.map((column) => column.sqlName)
}

export function tableLayout(table: Table): TableLayout {
  const layout = {
    name: table.baseName,
    model: table.implicit ? table.baseName : table.name,
    columns: table.stored.map(columnShape),
    key: namesOf(table.key),
    increment: table.generatedKey === 'increment',
    indexes: distinctIndexes(table),
    foreignKeys: table.refs
      .filter(({ enforced }) => enforced)
      .map(({ columns, to, onDelete }) => ({ columns: namesOf(columns), to: to.baseName, onDelete })),
  }
  // A ref without a foreign key is looked up all the same.
  for (const { columns, enforced } of table.refs) {
    const isServed = [layout.key, ...layout.indexes.map((index) => index.columns)].some((names) =>
      sameNames(names.slice(0, columns.length), namesOf(columns)),
    )
    if (!enforced && !isServed) layout.indexes.push({ columns: namesOf(columns), unique: false })
  }
  return layout
}

/** A field's value as a migration writes it into the field's column. */
export function storedLiteral({ spelling, type }: Column, value: unknown): Literal {
  return spelling ? toLiteral(spelling.write(value as never), spelling.column) : toLiteral(value, type)
}

function columnShape(column: Column): ColumnShape {
  const { sqlName, type, spelling, nullable, field } = column
  const given = field.settings.default
  const plain = given === undefined || typeof given === 'function' ? null : checkValue(field, given)
  return {
    name: sqlName,
    ...(spelling?.column ?? type),
    ...(field.settings.namesModel && { namesModel: true }),
    ...(nullable && { optional: true }),
    ...(plain !== null && { default: storedLiteral(column, plain) }),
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
