import { createHash } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { LRUCache } from 'lru-cache'
import { PurlinError } from '../../core/errors.ts'
import type { Cluster, KeyRouter } from '../../sql/cluster.ts'
import type { Connection } from '../../sql/connection.ts'
import { hasCode } from '../../sql/database-error.ts'
import type { Lease, Result } from '../../sql/driver.ts'
import type { Isolation } from '../../sql/grammar.ts'
import { render } from '../../sql/render.ts'
import { NOTHING, type Sql, sql } from '../../sql/sql.ts'
import { abandon } from '../../sql/transactions.ts'
import type { Database } from '../database.ts'
import type { Query } from '../query/query.ts'
import type { Row } from '../row-types.ts'
import { DirectoryEntry, Residence } from './models.ts'

const REMEMBERED_KEYS = 100_000
const LONGEST_PAUSE = 200

export type Entry = Row<typeof DirectoryEntry, 'sudo'>

function ignoreTwin(error: unknown): undefined {
  if (!hasCode(error, 'unique_violation')) throw error
}

/**
 * Says which shard a key is on. Its answer may be out of date by the time that it is used, so each read and each
 * transaction also asks the shard.
 */
export class Directory implements KeyRouter {
  readonly entries: Query<typeof DirectoryEntry, Entry, 'sudo'>
  readonly #cluster: Cluster
  readonly #residences: Sql
  readonly #remembered = new LRUCache<string, Entry>({ max: REMEMBERED_KEYS })

  constructor(database: Database, cluster: Cluster) {
    this.entries = database.sudo()(DirectoryEntry)
    this.#cluster = cluster
    this.#residences = database.schema.table(Residence).quoted
  }

  /** The shard that the directory calls by this name. */
  shard(name: string): Connection {
    const member = this.#cluster.members.find(({ settings }) => settings.name === name)
    if (member) return member
    const known = this.#cluster.members.map(({ settings }) => settings.name).join(', ')
    throw new PurlinError('unknown_shard', `The connection "${name}" is not one of the shards: ${known}.`, {
      fix: 'A connection becomes one with the option shard: true.',
    })
  }

  read<T>(key: string, read: (member: Connection) => Promise<T>, discard?: (result: T) => unknown): Promise<T> {
    return this.#patiently(`The rows of the shard key "${key}" are`, async () => {
      const entry = this.#remembered.get(key) ?? (await this.entries.find(key))
      // A key that has never been written to has no rows anywhere.
      if (!entry) return { found: await read(this.#firstShard(key)) }
      const member = this.shard(entry.shard)
      let found: T | undefined
      let isCurrent = false
      try {
        found = await read(member)
        // Afterwards: if the key is still here, it was here throughout the read.
        const state = stateIn(await member.read(this.#residence(key, NOTHING)), entry)
        isCurrent = state === 'live' || state === 'frozen' || state === 'unopened'
      } finally {
        if (isCurrent) this.#remembered.set(key, entry)
        else this.#remembered.delete(key)
        if (!isCurrent && found) await discard?.(found)
      }
      return isCurrent ? { found: found as T } : undefined
    })
  }

  begin(key: string, isolation: Isolation): Promise<{ member: Connection; lease: Required<Lease> }> {
    return this.#patiently(`The rows of the shard key "${key}" are`, async () => {
      // Never from memory. Writers that kept joining a shared lock could keep a move waiting for ever.
      const entry = (await this.entries.find(key)) ?? (await this.assign(key, this.#firstShard(key)))
      if (entry.step === 'copying') return undefined
      const member = this.shard(entry.shard)
      const { grammar } = member
      const held = render(this.#residence(key, grammar.shareLock ?? grammar.lock(this.#residences, false)), grammar)
      const lease = await member.begin(isolation)
      let state: string | undefined
      try {
        state = stateIn(await lease.run(held), entry)
      } catch (error) {
        if (!hasCode(error, 'deadlock')) throw error
      } finally {
        if (state !== 'live') await abandon(lease)
      }
      if (state === 'unopened') await this.open(entry)
      return state === 'live' ? { found: { member, lease } } : undefined
    })
  }

  /** Gives a new key its shard, unless another process was quicker. */
  async assign(key: string, member: Connection): Promise<Entry> {
    const made = await this.entries.create({ shardKey: key, shard: member.settings.name, epoch: 0 }).catch(ignoreTwin)
    return made ?? this.entries.get(key)
  }

  /** Tells a shard of a key that has never moved. */
  async open({ shardKey, shard }: Entry): Promise<void> {
    const insert = sql`insert into ${this.#residences} (shard_key, epoch, state) values (${shardKey}, 0, 'live')`
    await this.shard(shard).write(insert).catch(ignoreTwin)
  }

  /** Runs a read on every shard, again if a key changed shards meanwhile, so that each row is seen once. */
  onEachShard<T>(read: () => Promise<T>): Promise<T[]> {
    const epochs = () => this.entries.where({ epoch: { gt: 0 } }).sum('epoch')
    const moving = () => this.entries.where({ step: { in: ['copying', 'cleaning'] } }).all()
    return this.#patiently('Rows are', async () => {
      const before = [await epochs(), await moving()] as const
      const found = await Promise.all(
        this.#cluster.members.map(async (member) => {
          const copies = before[1].flatMap(({ other, shardKey }) => (other === member.settings.name ? shardKey : []))
          return this.#cluster.within({ member, copies }, read)
        }),
      )
      const after = [await moving(), await epochs()].reverse()
      return JSON.stringify(before) === JSON.stringify(after) ? { found } : undefined
    })
  }

  #residence(key: string, lock: Sql): Sql {
    return sql`select epoch, state from ${this.#residences} where shard_key = ${key} ${lock}`
  }

  /** Spreads new keys evenly over the shards that are not full. */
  #firstShard(key: string): Connection {
    const open = this.#cluster.members.filter(({ settings }) => settings.shard !== 'full')
    const choices = open.length > 0 ? open : this.#cluster.members
    return choices[createHash('sha256').update(key).digest().readUInt32BE() % choices.length] as Connection
  }

  async #patiently<T>(subject: string, attempt: () => Promise<{ found: T } | undefined>): Promise<T> {
    const deadline = performance.now() + this.#cluster.settings.lockTimeoutMs
    for (let tries = 0; tries < 3 || performance.now() < deadline; tries++) {
      const outcome = await attempt()
      if (outcome) return outcome.found
      if (tries > 0) await sleep(Math.min(2 ** tries, LONGEST_PAUSE))
    }
    throw new PurlinError('shard_moving', `${subject} being moved to another shard.`, {
      status: 503,
      fix: 'Try again shortly. "purlin shards status" lists any move that has stopped halfway.',
    })
  }
}

/** A shard's state for a key, if it speaks of the same stay as the directory. */
function stateIn({ rows: [row] }: Result, { epoch }: Entry): string | undefined {
  if (!row) return epoch === 0 ? 'unopened' : undefined
  return Number(row[0]) === epoch ? String(row[1]) : undefined
}
