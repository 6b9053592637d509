import { PurlinError } from '../../core/errors.ts'
import { suggest } from '../../core/suggest.ts'
import type { ColumnShape, IndexShape } from '../../sql/ddl.ts'
import { type ForeignKey, type Layout, sameNames, type TableLayout } from '../layout.ts'
import { columnsOf } from './describe.ts'
import type { Step } from './types.ts'

export function misfit(problem: string, fix?: string): never {
  throw new PurlinError('invalid_migration', problem, { fix })
}

export function lookUpTable(layout: Layout, name: string): TableLayout | undefined {
  return layout.get(name) ?? [...layout.values()].find((table) => table.formerNames?.includes(name))
}

export function tableIn(layout: Layout, name: string): TableLayout {
  return lookUpTable(layout, name) ?? misfit(`There is no table "${name}".`, suggest(name, layout.keys()))
}

export function columnIn(table: TableLayout, name: string): ColumnShape {
  const names = table.columns.map((column) => column.name)
  return (
    table.columns[names.indexOf(name)] ??
    misfit(`The table "${table.name}" has no column "${name}".`, suggest(name, names))
  )
}

export function indexIn(table: TableLayout, columns: readonly string[]): IndexShape {
  const index = table.indexes.find((candidate) => sameNames(candidate.columns, columns))
  return index ?? misfit(`There is no index on ${columnsOf(table.name, columns)}.`)
}

export function foreignKeyIn(table: TableLayout, columns: readonly string[], to: string): ForeignKey {
  const key = table.foreignKeys.find((candidate) => candidate.to === to && sameNames(candidate.columns, columns))
  return key ?? misfit(`There is no foreign key from ${columnsOf(table.name, columns)} to "${to}".`)
}

/** The same step, calling each table by the name that it has now. */
export function withPresentNames(step: Step, layout: Layout): Step {
  const present = (name: string): string => tableIn(layout, name).name
  if (!('table' in step)) return step
  if (step.do === 'createTable') {
    const foreignKeys = step.foreignKeys.map((key) => (key.to === step.table ? key : { ...key, to: present(key.to) }))
    return { ...step, foreignKeys }
  }
  const hasTarget = step.do === 'addForeignKey' || step.do === 'dropForeignKey'
  return { ...step, table: present(step.table), ...(hasTarget && { to: present(step.to) }) }
}
