import type { Database } from '../model/database.ts'
import type { Table } from '../model/schema/table.ts'
import { membersOf } from '../sql/cluster.ts'
import type { Connection } from '../sql/connection.ts'
import type { TableShape } from '../sql/ddl.ts'
import { inCreationOrder, type Layout, shapeOf, type TableLayout } from './layout.ts'
import { modelLayout, tableLayout } from './model-layout.ts'
import { exclusively } from './session.ts'

/** Builds every model's table in empty databases, without migrations and without a record of any. */
export async function createTables(
  database: Database,
  connections = database.connections.withClusters(),
): Promise<void> {
  for (const connection of connections.flatMap(membersOf)) {
    const unmanaged = database.schema.tables.filter((table) => !table.managed && table.connection === connection)
    const layout = new Map(modelLayout(database.schema, connection.name))
    for (const table of unmanaged) layout.set(table.baseName, standIn(table))
    const statements = creation(connection, layout)
    if (statements.length === 0) continue
    await exclusively(connection, true, async ({ run }) => {
      for (const statement of statements) await run(statement)
    })
  }
}

/** A table in the place of one that migrations leave alone, or of a view. */
function standIn(table: Table): TableLayout {
  const layout = tableLayout(table)
  if (!table.keyless) return layout
  const row = { name: 'purlin_row', type: 'integer' } as const
  return { ...layout, columns: [...layout.columns, row], key: [row.name], increment: true }
}

function creation({ dialect: { ddl }, settings }: Connection, layout: Layout): string[] {
  const shape = (table: TableLayout): TableShape => shapeOf(table, layout, settings.tablePrefix)
  const ordered = inCreationOrder([...layout.values()])
  return [
    ...ordered.flatMap(({ table }) => ddl.createTable(shape(table))),
    ...ordered.flatMap(({ table, later }) =>
      ddl.alterTable(shape(table), shape({ ...table, foreignKeys: [...table.foreignKeys, ...later] })),
    ),
  ]
}
