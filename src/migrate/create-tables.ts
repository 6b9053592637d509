import type { Database } from '../model/database.ts'
import type { Connection } from '../sql/connection.ts'
import type { TableShape } from '../sql/ddl.ts'
import { inCreationOrder, type Layout, shapeOf, type TableLayout } from './layout.ts'
import { modelLayout } from './model-layout.ts'
import { exclusively } from './session.ts'

/** Builds every model's table in empty databases, without migrations and without a record of any. */
export async function createTables(database: Database): Promise<void> {
  for (const connection of database.connections.all()) {
    const statements = creation(connection, modelLayout(database.schema, connection.name))
    if (statements.length === 0) continue
    await exclusively(connection, true, async ({ run }) => {
      for (const statement of statements) await run(statement)
    })
  }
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
