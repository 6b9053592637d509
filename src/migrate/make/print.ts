import { block, entriesOf, literal, property, WIDTH } from '../../core/source-text.ts'
import { MAIN_CONNECTION } from '../../sql/connections.ts'
import type { ColumnShape } from '../../sql/ddl.ts'
import type { Step, StepOf, TableStep } from '../steps/types.ts'

function spec({ name: _name, ...rest }: ColumnShape): object {
  return rest
}

function columnEntry(column: ColumnShape): string {
  // Under a name that every object has, such as "constructor", the type checker would not see a column.
  return `${property(column.name)}: ${literal(spec(column))}${column.name in Object.prototype ? ' as const' : ''}`
}

/** The options that say something, or no argument at all. */
function options(given: object): object[] {
  return entriesOf(given).length > 0 ? [given] : []
}

function deleteRule({ onDelete }: { onDelete: string }): object {
  return onDelete === 'restrict' ? {} : { onDelete }
}

function createTable({
  table,
  model,
  columns,
  key,
  increment,
  indexes,
  foreignKeys,
  adopt,
}: StepOf<'createTable'>): string {
  // Laid out as the usual formatters would, so that they leave the file alone.
  function list(name: string, items: readonly object[]): string[] {
    const line = `${name}: ${literal(items)}`
    const isTable = items.length > 1 && items.every((item) => entriesOf(item).length > 1)
    if (isTable || line.length + 5 > WIDTH) return [block(`${name}: [`, items.map(literal), ']')]
    return items.length > 0 ? [line] : []
  }
  return block(
    `step.${adopt ? 'adopt' : 'create'}Table(${literal(table)}, {`,
    [
      ...(model === table ? [] : [`model: ${literal(model)}`]),
      block('columns: {', columns.map(columnEntry), '}'),
      `key: ${literal(key)}`,
      ...(increment ? ['increment: true'] : []),
      ...list(
        'indexes',
        indexes.map((index) => (index.unique ? index : { columns: index.columns })),
      ),
      ...list(
        'foreignKeys',
        foreignKeys.map((item) => ({ columns: item.columns, to: item.to, ...deleteRule(item) })),
      ),
    ],
    '})',
  )
}

function argumentsAfterTable(step: Exclude<TableStep, { do: 'createTable' }>): unknown[] {
  switch (step.do) {
    case 'dropTable':
      return []
    case 'renameTable':
      return [step.to]
    case 'addColumn':
    case 'changeColumn':
      return [step.column.name, spec(step.column), ...options({ fill: step.fill, numbered: step.numbered })]
    case 'dropColumn':
      return [step.name, ...options({ numbered: step.numbered })]
    case 'renameColumn':
      return [step.name, step.to]
    case 'changeKey':
      return [step.key, ...options({ increment: step.increment || undefined })]
    case 'addIndex':
      return [step.columns, ...options({ unique: step.unique || undefined })]
    case 'dropIndex':
      return [step.columns]
    case 'addForeignKey':
      return [step.columns, step.to, ...options({ ...deleteRule(step), adopt: step.adopt })]
    case 'dropForeignKey':
      return [step.columns, step.to]
  }
}

function printStep(step: Step): string {
  if (step.do === 'data')
    return block(`step.data(${literal(step.title)}, {`, ['async up(db) {}', 'async down(db) {}'], '})')
  if (step.do === 'renameModel') return `step.renameModel(${literal(step.from)}, ${literal(step.to)})`
  if (step.do === 'createTable') return createTable(step)
  const values = [step.table, ...argumentsAfterTable(step)].map(literal)
  const line = `step.${step.do}(${values.join(', ')})`
  return line.length + 3 <= WIDTH ? line : block(`step.${step.do}(`, values, ')')
}

/** The file of a migration that `make` has put together. A data step comes out empty, to be filled in. */
export function printMigration(steps: readonly Step[], connection: string): string {
  const list = block('[', steps.map(printStep), ']')
  const call =
    connection === MAIN_CONNECTION ? `migration(${list})` : block('migration(', [list, literal({ connection })], ')')
  return `import { migration, step } from 'purlin/migrate'\n\nexport default ${call}\n`
}
