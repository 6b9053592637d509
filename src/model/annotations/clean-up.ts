import type { Connection } from '../../sql/connection.ts'
import { type Sql, sql } from '../../sql/sql.ts'
import type { Access } from '../access.ts'
import { beside } from '../beside.ts'
import { StoredGrant } from '../grants/models.ts'
import type { AnyModel } from '../model.ts'
import type { Schema } from '../schema/schema.ts'
import type { Table } from '../schema/table.ts'
import type { RowSet } from '../write/cascade.ts'
import { StoredLink, StoredProperty, StoredTag } from './models.ts'

/** Where a row can be named: a model, its column for the row's model, and that for the row's key. */
const MENTIONS: readonly (readonly [AnyModel, string, string])[] = [
  [StoredLink, 'fromModel', 'fromKey'],
  [StoredLink, 'toModel', 'toKey'],
  [StoredTag, 'model', 'rowKey'],
  [StoredProperty, 'model', 'rowKey'],
]

interface Mention {
  readonly table: Table
  readonly model: Sql
  readonly key: Sql
}

/** The places that can name rows of one connection, by the connection that they are on. */
function mentionsOf(schema: Schema, { name }: Connection): Map<Connection, Mention[]> {
  const places = new Map<Connection, Mention[]>()
  for (const [stored, ...columns] of [...MENTIONS, [beside(schema, name, StoredGrant), 'model', 'rowKey'] as const]) {
    const table = stored && schema.find(stored.name)
    if (!table) continue
    const [model, key] = columns.map((column) => sql.raw(table.column(column).quoted)) as [Sql, Sql]
    places.set(table.connection, [...(places.get(table.connection) ?? []), { table, model, key }])
  }
  return places
}

/** Whether any row of these tables has a link, a tag, a property or a grant. It is all that most deletes pay for them. */
export async function hasAnnotations({ caller }: Access, tables: Iterable<Table>): Promise<boolean> {
  const named = [...tables].filter(({ implicit, isInternal }) => !implicit && !isInternal)
  const names = named.map(({ name }) => name)
  for (const [connection, mentions] of named[0] ? mentionsOf(caller.database.schema, named[0].connection) : []) {
    const tests = mentions.map(
      ({ table, model }) => sql`exists (select 1 from ${table.quoted} where ${model} in ${names})`,
    )
    const { rows } = await connection.read(sql`select case when ${sql.join(tests, sql` or `)} then 1 else 0 end`)
    if (Number(rows[0]?.[0]) === 1) return true
  }
  return false
}

/** Removes what is stored about rows that are being deleted, or a later row with the same key would inherit it. */
export async function forgetAnnotations({ caller }: Access, doomed: RowSet): Promise<void> {
  const { schema, connections } = caller.database
  for (const [{ name, connection: own }, keys] of doomed) {
    for (const [connection, mentions] of mentionsOf(schema, own)) {
      const forget = async (): Promise<void> => {
        for (const { table, model, key } of mentions)
          await connection.write(
            sql`delete from ${table.quoted} where ${model} = ${name} and ${key} in ${[...keys.keys()]}`,
          )
      }
      await (connection.inTransaction ? forget() : connections.transactions.afterCommit(forget))
    }
  }
}
