import type { Awaitable } from '../core/awaitable.ts'
import type { Clock } from '../core/clock.ts'
import { Connections, type ConnectionsOptions } from '../sql/connections.ts'
import type { Actor } from './actor.ts'
import { cacheWatcher, type RowCache } from './caching.ts'
import { createDb, type Db, type SudoDb } from './db.ts'
import type { AnyModel } from './model.ts'
import { Schema, type SchemaParts } from './schema/schema.ts'
import { Sharding } from './shards/sharding.ts'

/** The models of those to whom rows can be granted. */
export interface Holders {
  readonly user?: AnyModel
  readonly group?: AnyModel
}

export interface DatabaseOptions extends ConnectionsOptions, SchemaParts {
  readonly clock: Clock
  readonly cache?: RowCache
  readonly holders?: Holders | undefined
  /** The app, for the floors above to find from any `db`. */
  readonly owner?: object
}

/** One app's connections and tables. */
export class Database {
  readonly connections: Connections
  readonly schema: Schema
  readonly clock: Clock
  readonly cache: RowCache | undefined
  readonly holders: Holders
  readonly owner: object | undefined
  readonly sharding: Sharding | undefined

  constructor(options: DatabaseOptions) {
    this.connections = new Connections(options)
    this.schema = new Schema(options, this.connections)
    this.clock = options.clock
    this.cache = options.cache
    this.holders = options.holders ?? {}
    this.owner = options.owner
    const watcher = this.cache && cacheWatcher(this.cache, this.connections.transactions)
    for (const connection of this.connections.withClusters()) connection.watcher = watcher
    const { shards, ticketServers } = this.connections
    this.sharding = shards && ticketServers && new Sharding(this, shards, ticketServers, options.logger)
  }

  /** Queries that act as a user, as a guest for `null`, or as whoever a function names when the first query asks. */
  db(actor: Actor | null | (() => Awaitable<Actor | null>), origin?: object): Db {
    return createDb(this, typeof actor === 'function' ? actor : () => actor, origin)
  }

  /** Queries that pass every policy, and act for nobody. */
  sudo(): SudoDb {
    return this.db(null).sudo()
  }

  close(): Promise<void> {
    return this.connections.close()
  }
}
