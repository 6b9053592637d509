import { nameOn } from '../../model/beside.ts'
import { tableFor } from '../../sql/tenant.ts'
import type { TableLayout } from '../layout.ts'
import { type Action, type Planner, rowStatement } from './planner.ts'

/** The quoted name of one of Purlin's own tables on this connection, once it has been made. */
function ownTable(planner: Planner, name: string, about: TableLayout): string | undefined {
  const table = planner.layout.get(tableFor(planner.connection.tenant, nameOn(planner.connection.name, name)))
  return table && table !== about ? planner.connection.grammar.quote(planner.shape(table).name) : undefined
}

function text({ ddl }: Planner, value: string): string {
  return ddl.literal(value, { type: 'text' })
}

export function renameModel(planner: Planner, from: string, to: string): Action[] {
  const { ddl, connection, layout } = planner
  return [...layout.values()].flatMap((table) =>
    table.columns
      .filter((column) => column.namesModel)
      .map((column) => {
        const condition = `${connection.grammar.quote(column.name)} = ${ddl.literal(from, column)}`
        return rowStatement(planner.updateText(table, column.name, ddl.literal(to, column), condition))
      }),
  )
}

/** Tells the history, if the model has any, that a column has a new name, or with `null` that it is gone. */
export function noteColumnName(planner: Planner, table: TableLayout, from: string, to: string | null): Action[] {
  const history = ownTable(planner, 'purlin_history', table)
  if (!history) return []
  const { quote } = planner.connection.grammar
  const columns = ['model', 'row_key', 'action', 'changes'].map(quote)
  const values = [table.model, '', 'rename', JSON.stringify({ [from]: to })].map((value) => text(planner, value))
  const anyEntry = `from ${history} where ${columns[0]} = ${values[0]} limit 1`
  return [rowStatement(`insert into ${history} (${columns.join(', ')}) select ${values.join(', ')} ${anyEntry}`)]
}

/** A later model of the same name must not inherit them. */
export function forgetGrants(planner: Planner, table: TableLayout): Action[] {
  const grants = ownTable(planner, 'purlin_grants', table)
  const ofModel = `${planner.connection.grammar.quote('model')} = ${text(planner, table.model)}`
  return grants ? [rowStatement(`delete from ${grants} where ${ofModel}`)] : []
}
