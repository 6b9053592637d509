import type { Awaitable } from '../../core/awaitable.ts'
import type { Connection } from '../../sql/connection.ts'
import type { Database } from '../database.ts'
import type { SudoDb } from '../db.ts'
import type { AnyModel } from '../model.ts'
import { Query } from '../query/query.ts'
import { specOf } from '../query/spec.ts'
import type { Row } from '../row-types.ts'
import { routed } from './routing.ts'

/** One database that may hold a copy of Purlin's own tables: a connection, or a shard. */
export interface Place {
  /** Tells it from the other places. */
  readonly name: string
  /** The connection, whose name the copies of the tables bear. */
  readonly connection: Connection
  rows<M extends AnyModel>(model: M): Query<M, Row<M, 'sudo'>, 'sudo'>
  transaction<T>(work: () => Awaitable<T>): Promise<T>
}

export function placeName({ name, settings, isMember }: Connection): string {
  return isMember ? `${name}/${settings.name}` : name
}

/** The name of the place that the open transaction is on. */
export function transactionPlace({ connections }: Database): string | undefined {
  const connection = connections.shards?.transactionMember ?? connections.transactions.current()?.connection
  return connection && placeName(connection)
}

export function placesOf(database: Database, db: SudoDb = database.sudo()): Place[] {
  const { connections, schema } = database
  const { shards, transactions } = connections
  const plain = connections.all().map(
    (connection): Place => ({
      name: connection.name,
      connection,
      rows: db,
      transaction: (work) => db.transaction(work, { connection: connection.name }),
    }),
  )
  if (!shards) return plain
  const caller = { database, db, isSudo: true, actor: () => null }
  const sharded = shards.members.map((member): Place => {
    const placement = { member, mayWrite: true }
    return {
      name: placeName(member),
      connection: shards,
      rows: (model) => routed(new Query(caller, specOf(schema.table(model))), placement),
      transaction: (work) => shards.within(placement, () => transactions.run(shards, work, {})),
    }
  })
  return [...plain, ...sharded]
}
