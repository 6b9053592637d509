import { type ForeignKey, type Layout, referrers, type TableLayout, typeOf } from '../layout.ts'
import { checkLiteral } from '../values.ts'
import { checkLayout } from './check-layout.ts'
import { columnsOf } from './describe.ts'
import { columnIn, foreignKeyIn, indexIn, misfit, tableIn, withPresentNames } from './lookup.ts'
import type { Step, TableStep } from './types.ts'

/** The tables after a step. Refuses a step that does not fit them. `module` is the owner of a new table. */
export function evolve(layout: Layout, given: Step, module?: string): Layout {
  const step = withPresentNames(given, layout)
  if (step.do === 'data') return layout
  const next = new Map(layout)
  if (step.do === 'renameModel') {
    for (const table of layout.values())
      if (table.model === step.from) next.set(table.name, { ...table, model: step.to })
    return next
  }
  if (step.do === 'dropTable') {
    refuseReferred(referrers(layout, step.table).filter(({ table }) => table.name !== step.table))
    next.delete(step.table)
    return next
  }
  const table = changedTable(layout, step, module)
  if (step.do === 'createTable' || step.do === 'renameTable') {
    const rival = [...layout.keys()].find((name) => name.toLowerCase() === String(table.name).toLowerCase())
    if (rival && (step.do === 'createTable' || rival !== step.table)) misfit(`There is a table "${rival}" already.`)
  }
  next.delete(step.table)
  const isAdopted = table.foreignKeys.some(({ to }) => layout.get(to)?.adopted) || ('adopt' in step && step.adopt)
  next.set(table.name, isAdopted ? { ...table, adopted: true } : table)
  if (step.do === 'renameTable') {
    for (const other of [...next.values()]) {
      const foreignKeys = other.foreignKeys.map((key) => (key.to === step.table ? { ...key, to: step.to } : key))
      next.set(other.name, { ...other, foreignKeys })
    }
  }
  checkLayout(tableIn(next, table.name), next)
  return next
}

function refuseReferred([first]: readonly { table: TableLayout; key: ForeignKey }[]): void {
  if (!first) return
  const place = columnsOf(first.table.name, first.key.columns)
  misfit(`The foreign key from ${place} to "${first.key.to}" is in the way.`, 'Drop it in an earlier step.')
}

function changedTable(layout: Layout, step: Exclude<TableStep, { do: 'dropTable' }>, module?: string): TableLayout {
  if (step.do === 'createTable') {
    const { table: name, model, columns, key, increment, indexes, foreignKeys } = step
    return { name, model, columns, key, increment, indexes, foreignKeys, module }
  }
  const table = tableIn(layout, step.table)
  if ('fill' in step && step.fill !== undefined) {
    const column = step.do === 'dropColumn' ? columnIn(table, step.name) : step.column
    checkLiteral(step.fill, column, `${table.name}.${column.name}`)
  }
  switch (step.do) {
    case 'renameTable':
      return { ...table, name: step.to, formerNames: [...(table.formerNames ?? []), table.name] }
    case 'addColumn':
      if (step.numbered && !['integer', 'bigint'].includes(step.column.type))
        misfit('Only whole numbers can be numbered.')
      return { ...table, columns: [...table.columns, step.column] }
    case 'changeColumn': {
      const old = columnIn(table, step.column.name)
      if (typeOf(old) !== typeOf(step.column)) refuseReferred(foreignKeysOn(layout, table, old.name))
      return { ...table, columns: table.columns.map((column) => (column === old ? step.column : column)) }
    }
    case 'dropColumn': {
      const old = columnIn(table, step.name)
      const uses = [table.key, ...[...table.indexes, ...table.foreignKeys].map(({ columns }) => columns)]
      if (uses.flat().includes(old.name)) {
        misfit(`${table.name}.${old.name} is part of a key or an index.`, 'Drop that in an earlier step.')
      }
      return { ...table, columns: table.columns.filter((column) => column !== old) }
    }
    case 'renameColumn':
      return withColumnRenamed(table, columnIn(table, step.name).name, step.to)
    case 'changeKey':
      refuseReferred(referrers(layout, table.name))
      return { ...table, key: step.key, increment: step.increment }
    case 'addIndex':
      return { ...table, indexes: [...table.indexes, { columns: step.columns, unique: step.unique }] }
    case 'dropIndex': {
      const old = indexIn(table, step.columns)
      return { ...table, indexes: table.indexes.filter((index) => index !== old) }
    }
    case 'addForeignKey':
      return {
        ...table,
        foreignKeys: [...table.foreignKeys, { columns: step.columns, to: step.to, onDelete: step.onDelete }],
      }
    case 'dropForeignKey': {
      const old = foreignKeyIn(table, step.columns, step.to)
      return { ...table, foreignKeys: table.foreignKeys.filter((key) => key !== old) }
    }
    default:
      return misfit('This version of Purlin does not know such a step.', 'Upgrade Purlin.')
  }
}

/** The foreign keys that have this column at either end. */
function foreignKeysOn(layout: Layout, table: TableLayout, name: string): { table: TableLayout; key: ForeignKey }[] {
  const own = table.foreignKeys.filter(({ columns }) => columns.includes(name)).map((key) => ({ table, key }))
  return table.key.includes(name) ? [...own, ...referrers(layout, table.name)] : own
}

export function withColumnRenamed(table: TableLayout, from: string, to: string): TableLayout {
  const rename = (names: readonly string[]): string[] => names.map((name) => (name === from ? to : name))
  return {
    ...table,
    columns: table.columns.map((column) => (column.name === from ? { ...column, name: to } : column)),
    key: rename(table.key),
    indexes: table.indexes.map((index) => ({ ...index, columns: rename(index.columns) })),
    foreignKeys: table.foreignKeys.map((key) => ({ ...key, columns: rename(key.columns) })),
  }
}
