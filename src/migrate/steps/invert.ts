import type { Layout } from '../layout.ts'
import { columnIn, foreignKeyIn, indexIn, tableIn, withPresentNames } from './lookup.ts'
import type { Step } from './types.ts'

/** The one step that undoes a step, given the tables as they were before it. No consent carries over. */
export function invert(given: Step, before: Layout): Step {
  const step = withPresentNames(given, before)
  if (step.do === 'data') return { do: 'data', title: step.title, up: step.down, down: step.up }
  if (step.do === 'renameModel') return { do: 'renameModel', from: step.to, to: step.from }
  const { table } = step
  const adoption = 'adopt' in step && step.adopt && { adopt: true }
  if (step.do === 'createTable') return { do: 'dropTable', table, ...adoption }
  const old = tableIn(before, table)
  switch (step.do) {
    case 'dropTable': {
      const { model, columns, key, increment, indexes, foreignKeys } = old
      return { do: 'createTable', table, model, columns, key, increment, indexes, foreignKeys }
    }
    case 'renameTable':
      return { do: 'renameTable', table: step.to, to: table }
    case 'addColumn':
      return { do: 'dropColumn', table, name: step.column.name }
    case 'changeColumn':
      return { do: 'changeColumn', table, column: columnIn(old, step.column.name) }
    case 'dropColumn':
      return { do: 'addColumn', table, column: columnIn(old, step.name), fill: step.fill, numbered: step.numbered }
    case 'renameColumn':
      return { do: 'renameColumn', table, name: step.to, to: step.name }
    case 'changeKey':
      return { do: 'changeKey', table, key: old.key, increment: old.increment }
    case 'addIndex':
      return { do: 'dropIndex', table, columns: step.columns }
    case 'dropIndex':
      return { do: 'addIndex', table, ...indexIn(old, step.columns) }
    case 'addForeignKey':
      return { do: 'dropForeignKey', table, columns: step.columns, to: step.to, ...adoption }
    case 'dropForeignKey':
      return { do: 'addForeignKey', table, ...foreignKeyIn(old, step.columns, step.to) }
  }
}
