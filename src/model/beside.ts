import { PurlinError } from '../core/errors.ts'
import { snakeCase } from '../core/names.ts'
import { SHARDS } from '../sql/cluster-members.ts'
import { MAIN_CONNECTION } from '../sql/connections.ts'
import { type AnyModel, Model } from './model.ts'
import type { Schema } from './schema/schema.ts'
import type { Table } from './schema/table.ts'
import { followerKey } from './shards/models.ts'

/** What a table or a model of Purlin's own is called on a connection. Two connections may lead to one database. */
export function nameOn(connection: string, name: string): string {
  return connection === MAIN_CONNECTION ? name : `${name}_${snakeCase(connection)}`
}

/** The connections on which Purlin manages tables or keeps a history, the main one first. */
export function managedConnections(models: readonly AnyModel[]): string[] {
  const own = models.filter(
    (model) => model instanceof Model && (model.options.managed !== false || model.options.history),
  )
  return [...new Set([MAIN_CONNECTION, ...own.map(({ options }) => options.connection ?? MAIN_CONNECTION)])]
}

/** A transaction covers one connection, so each has its own copy of the tables that are written along with a row. */
export function copyOn<M extends AnyModel>(connection: string, model: M): M {
  if (connection === MAIN_CONNECTION) return model
  const options = { ...model.options, connection, table: nameOn(connection, model.options.table as string) }
  return new Model(nameOn(connection, model.name), model.fields, options) as M
}

/** The same for a table whose rows are about those of other tables, and on shards must move with them. */
export function followerOn(connection: string, model: AnyModel, sharded: boolean): AnyModel {
  const copy = copyOn(connection, model)
  if (!sharded || connection !== SHARDS) return copy
  return new Model(copy.name, { ...copy.fields, shardKey: followerKey }, { ...copy.options, shardBy: 'shardKey' })
}

/** The copy that an app has on a connection, if any. */
export function beside<M extends AnyModel>(schema: Schema, connection: string, model: M): M | undefined {
  return schema.find(nameOn(connection, model.name))?.model as M | undefined
}

/** The table of Purlin's own that holds `what` of another table's rows. */
export function ownTableBeside(schema: Schema, { name, connection }: Table, model: AnyModel, what: string): Table {
  const table = schema.find(nameOn(connection.name, model.name))
  if (table) return table
  throw new PurlinError(
    'no_own_tables',
    `"${name}" cannot have ${what}, because Purlin has no tables on its connection.`,
    {
      fix: `Let Purlin manage at least one model on "${connection.name}".`,
    },
  )
}
