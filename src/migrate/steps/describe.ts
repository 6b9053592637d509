import { inspect } from 'node:util'
import { typeOf } from '../layout.ts'
import type { Step } from './types.ts'

export function columnsOf(table: string, columns: readonly string[]): string {
  return columns.length === 1 ? `${table}.${columns[0]}` : `${table} (${columns.join(', ')})`
}

function shownDefault(value: unknown): string {
  return inspect(value, { maxStringLength: 40, breakLength: Infinity })
}

/** What a step does, in a few words. */
export function describeStep(step: Step): string {
  switch (step.do) {
    case 'createTable':
      return `${step.adopt ? 'adopt' : 'create'} table ${step.table}`
    case 'dropTable':
      return `${step.adopt ? 'let go of' : 'drop'} table ${step.table}`
    case 'renameTable':
      return `rename table ${step.table} to ${step.to}`
    case 'renameModel':
      return `rename model ${step.from} to ${step.to}`
    case 'addColumn':
      return `add column ${step.table}.${step.column.name}`
    case 'changeColumn': {
      const { name, optional, default: usual } = step.column
      const withDefault = usual === undefined ? '' : ` with default ${shownDefault(usual)}`
      return `change ${step.table}.${name} to ${optional ? 'optional' : 'required'} ${typeOf(step.column)}${withDefault}`
    }
    case 'dropColumn':
      return `drop column ${step.table}.${step.name}`
    case 'renameColumn':
      return `rename ${step.table}.${step.name} to ${step.to}`
    case 'changeKey':
      return `make ${columnsOf(step.table, step.key)} the key`
    case 'addIndex':
      return `add ${step.unique ? 'unique ' : ''}index on ${columnsOf(step.table, step.columns)}`
    case 'dropIndex':
      return `drop index on ${columnsOf(step.table, step.columns)}`
    case 'addForeignKey':
      return `add foreign key from ${columnsOf(step.table, step.columns)} to ${step.to}`
    case 'dropForeignKey':
      return `drop foreign key from ${columnsOf(step.table, step.columns)} to ${step.to}`
    case 'data':
      return step.title
    default:
      return String((step as Step).do)
  }
}
