import { refuseUnknownOptions } from '../../core/options.ts'
import type { Database } from '../database.ts'
import { type ShardKey, shardKeyText } from './keys.ts'
import { Move, type MoveStep } from './move.ts'
import { type Sharding, shardingOf } from './sharding.ts'

export interface ShardStatus {
  /** Each shard, with the number of keys that it has. */
  readonly shards: readonly { readonly name: string; readonly keys: number; readonly full: boolean }[]
  /** The moves that are under way or have stopped. `other` is being copied to, or cleaned. */
  readonly moves: readonly {
    readonly key: string
    readonly shard: string
    readonly step: 'copying' | 'cleaning'
    readonly other: string
  }[]
}

/** Finds and moves the rows of shard keys. It is `app.shards`. */
export class Shards {
  readonly #database: Database
  readonly #sharding: Sharding

  /** @internal */
  constructor(database: Database) {
    this.#database = database
    this.#sharding = shardingOf(database)
  }

  /** The name of the shard that a key is on. Undefined until its first write. */
  async locate(key: ShardKey): Promise<string | undefined> {
    return (await this.#sharding.directory.entries.find(shardKeyText(key)))?.shard
  }

  /** Moves a key's rows to a shard, or finishes such a move. Gives the number of rows that it verified. */
  async move(
    key: ShardKey,
    to: string,
    options: { readonly onStep?: (step: MoveStep) => unknown } = {},
  ): Promise<number> {
    refuseUnknownOptions('move()', options, ['onStep'])
    return new Move(this.#database, shardKeyText(key), options.onStep).to(to)
  }

  /** Undoes an unfinished move. One whose source has given the key up is finished instead. */
  async cancel(key: ShardKey): Promise<void> {
    await new Move(this.#database, shardKeyText(key)).cancel()
  }

  async status(): Promise<ShardStatus> {
    const { cluster, directory } = this.#sharding
    const counts = await directory.entries
      .groupBy('shard')
      .aggregate({ keys: { count: '*' } })
      .all()
    const moving = await directory.entries.where({ step: { in: ['copying', 'cleaning'] } }).all()
    return {
      shards: cluster.members.map(({ settings: { name, shard } }) => ({
        name,
        keys: counts.find((count) => count.shard === name)?.keys ?? 0,
        full: shard === 'full',
      })),
      moves: moving.flatMap(({ shardKey: key, shard, step, other }) =>
        step && other ? { key, shard, step, other } : [],
      ),
    }
  }
}
