import { PurlinError } from '../../core/errors.ts'
import type { Logger } from '../../core/logger.ts'
import type { Cluster } from '../../sql/cluster.ts'
import type { Database } from '../database.ts'
import type { AnyRow } from '../row-types.ts'
import type { Table } from '../schema/table.ts'
import { invalidWrite } from '../write/input.ts'
import { Directory } from './directory.ts'
import { fillShardKey } from './keys.ts'
import { Tickets } from './tickets.ts'

/** The parts that only an app with a sharded model has. */
export class Sharding {
  readonly cluster: Cluster
  readonly directory: Directory
  readonly #tickets: Tickets

  constructor(database: Database, cluster: Cluster, ticketServers: Cluster, logger: Logger) {
    this.cluster = cluster
    this.directory = new Directory(database, cluster)
    this.#tickets = new Tickets(database, ticketServers, logger)
    cluster.router = this.directory
  }

  /** Gives new rows their shard key and their ids. */
  async complete(table: Table, rows: readonly AnyRow[]): Promise<void> {
    fillShardKey(table, rows)
    if (table.generatedKey !== 'increment' || table.isInternal) return
    if (rows.some((row) => 'id' in row))
      throw invalidWrite(
        `"${table.name}" is sharded, so another shard may have a row with this id.`,
        'Leave the id out.',
      )
    if (!this.#tickets.areInUse) return
    const ids = await this.#tickets.take(table, rows.length)
    for (const [at, row] of rows.entries()) row.id = table.column('id').kind.parse(String(ids[at]))
  }
}

export function shardingOf({ sharding }: Database): Sharding {
  if (sharding) return sharding
  throw new PurlinError('no_shards', 'This app has no sharded model.', { fix: 'Give a model the option shardBy.' })
}
