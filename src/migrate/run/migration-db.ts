import type { Sql } from '../../sql/sql.ts'
import type { Layout } from '../layout.ts'
import type { Session } from '../session.ts'
import { tableIn } from '../steps/lookup.ts'
import { Rows, type StoredRow } from './rows.ts'

/** The database as a data step sees it: with the tables and columns of that moment, and without models or policies. */
export interface MigrationDb {
  /** Every row of a table, in the order of its key, with the same values on each database. */
  rows(table: string): AsyncIterable<StoredRow>
  /** Adds a row, and gives its key, such as `{ id: 7 }`. */
  insert(table: string, values: StoredRow): Promise<StoredRow>
  /** Changes the row that has the key of `row`. */
  update(table: string, row: StoredRow, values: StoredRow): Promise<void>
  /** Deletes the row that has the key of `row`. */
  delete(table: string, row: StoredRow): Promise<void>
  /** A table's name for use in `sql`, quoted and with the connection's prefix. */
  table(name: string): Sql
  /** Runs a statement, and gives the number of rows that it matched. */
  run(statement: Sql): Promise<number>
  /** Runs a query, and gives its rows as the database's driver does. */
  query(statement: Sql): Promise<StoredRow[]>
}

export function migrationDb(session: Session, layout: Layout): MigrationDb {
  const rows = (table: string): Rows => new Rows(session, tableIn(layout, table))
  return {
    rows: (table) => rows(table).read(),
    insert: (table, values) => rows(table).insert(values),
    update: (table, row, values) => rows(table).update(row, values),
    delete: (table, row) => rows(table).delete(row),
    table: (name) => rows(name).name,
    run: async (statement) => (await session.run(statement)).affected,
    async query(statement) {
      const result = await session.run(statement)
      const columns = result.columns()
      return result.rows.map((row) => Object.fromEntries(columns.map(({ name }, at) => [name, row[at]])))
    },
  }
}
