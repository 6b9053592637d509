import { PurlinError } from '../core/errors.ts'
import type { Logger } from '../core/logger.ts'
import { suggest } from '../core/suggest.ts'
import { Cluster } from './cluster.ts'
import { clusterMembers, SHARDS, TICKET_SERVERS } from './cluster-members.ts'
import { Connection } from './connection.ts'
import type { Dialect } from './dialect.ts'
import { findDialect } from './dialects.ts'
import { Replicas } from './replicas.ts'
import { type ConnectionOptions, invalidConnection, readSettings } from './settings.ts'
import type { Tenant } from './tenant.ts'
import { Transactions } from './transactions.ts'
import { Visits } from './visits.ts'

export const MAIN_CONNECTION = 'main'

export interface ConnectionsOptions {
  readonly connections: Readonly<Record<string, string | ConnectionOptions>>
  /** Dialects beyond the three that Purlin ships. */
  readonly dialects?: readonly Dialect[] | undefined
  readonly logger: Logger
  /** The folder that relative paths start from. */
  readonly root: string
  /** Who the app is in the main database, if it shares that. */
  readonly tenant?: Tenant | undefined
  /** Whether any model is sharded. */
  readonly sharded?: boolean | undefined
}

/** One app's named connections. */
export class Connections {
  readonly transactions: Transactions
  /** Set if any of them has replicas. */
  readonly visits: Visits | undefined
  /** These two are set if any model is sharded. */
  readonly shards: Cluster | undefined
  readonly ticketServers: Cluster | undefined
  readonly #byName = new Map<string, Connection>()

  constructor({ connections, dialects, logger, root, tenant, sharded }: ConnectionsOptions) {
    this.transactions = new Transactions(logger)
    for (const [name, options] of Object.entries(connections)) {
      const settings = readSettings(name, options, root)
      const connection = new Connection(settings, findDialect(settings, dialects), this.transactions, logger)
      if (settings.replicas?.length)
        connection.replicas = this.#replicasOf(connection, options as ConnectionOptions, logger)
      this.#byName.set(name, connection)
    }
    const replicated = this.all().filter(({ replicas }) => replicas)
    if (replicated.length > 0) this.visits = new Visits(Math.max(...replicated.map((one) => one.settings.replicaLagMs)))
    for (const connection of replicated) connection.visits = this.visits
    if (tenant) this.get().tenant = tenant
    if (!sharded) return
    const { shards, tickets } = clusterMembers(this.all(), this.get())
    const cluster = (name: string, members: readonly Connection[]): Cluster =>
      new Cluster(name, members[0] ?? this.get(), members, this.transactions, logger)
    this.shards = cluster(SHARDS, shards)
    this.ticketServers = cluster(TICKET_SERVERS, tickets)
  }

  get(name: string = MAIN_CONNECTION): Connection {
    const connection = this.#byName.get(name) ?? this.withClusters().find((cluster) => cluster.name === name)
    if (connection) return connection
    throw new PurlinError('unknown_connection', `There is no database connection named "${name}".`, {
      fix: `${suggest(name, this.#byName.keys()) ?? ''} Name further ones in config/database.json.`.trim(),
    })
  }

  /** Those that were configured. */
  all(): Connection[] {
    return [...this.#byName.values()]
  }

  /** All that a model or a migration can be on. */
  withClusters(): Connection[] {
    return [...this.all(), ...[this.shards, this.ticketServers].filter((cluster) => cluster !== undefined)]
  }

  async close(): Promise<void> {
    await Promise.all(this.withClusters().map((connection) => connection.close()))
  }

  #replicasOf(primary: Connection, options: ConnectionOptions, logger: Logger): Replicas {
    const { name, dialect, settings } = primary
    if (!dialect.replication)
      throw invalidConnection(name, `has replicas, which ${settings.scheme} does not support.`, 'Remove them.')
    const { socket: _primarys, ...shared } = options
    const replicas = (settings.replicas ?? []).map((url, at) => {
      const own = readSettings(`${name} replica ${at + 1}`, { ...shared, url }, settings.root)
      if (dialect.schemes.includes(own.scheme)) return new Connection(own, dialect, this.transactions, logger)
      throw invalidConnection(own.name, 'is another kind of database than its primary.', 'Correct its URL.')
    })
    return new Replicas(primary, dialect.replication, replicas, logger)
  }
}
