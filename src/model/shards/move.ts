import { PurlinError } from '../../core/errors.ts'
import type { Database } from '../database.ts'
import type { Query } from '../query/query.ts'
import type { Row } from '../row-types.ts'
import { Cargo } from './cargo.ts'
import type { Directory, Entry } from './directory.ts'
import { Residence } from './models.ts'
import { type Place, placeName, placesOf } from './places.ts'
import { shardingOf } from './sharding.ts'

/** What a move has just completed. */
export type MoveStep = 'frozen' | 'copied' | 'verified' | 'released' | 'switched' | 'cleaned'

type Stay = Row<typeof Residence, 'sudo'>

/**
 * Takes one key's rows to another shard. Each step is one transaction that names the state which it expects, so a move
 * can be repeated after a crash, or run twice at once. From epoch n, a key arrives at n + 1, or stays at n + 2.
 */
export class Move {
  readonly #key: string
  readonly #directory: Directory
  readonly #places: readonly Place[]
  readonly #cargo: Cargo
  readonly #report: (step: MoveStep) => unknown

  constructor(database: Database, key: string, report: (step: MoveStep) => unknown = () => {}) {
    this.#key = key
    this.#directory = shardingOf(database).directory
    this.#places = placesOf(database)
    this.#cargo = new Cargo(database.schema, key)
    this.#report = report
  }

  /** Gives the number of rows that it verified. */
  async to(target: string): Promise<number> {
    const member = this.#directory.shard(target)
    let rows = 0
    for (;;) {
      const entry = (await this.#directory.entries.find(this.#key)) ?? (await this.#directory.assign(this.#key, member))
      if (entry.step === 'cleaning') await this.#clean(entry)
      else if (entry.step === 'copying' && entry.other === target) rows = await this.#transfer(entry)
      else if (entry.step)
        throw this.#refusal(`is halfway through a move to "${entry.other}".`, 'Finish or cancel that first.')
      else if (entry.shard === target) return rows
      else {
        // Before writers are held up, since the usual reason for a move to fail is a target that does not answer.
        await this.#stays(target).exists()
        await this.#unchanged(entry).updateMany({ step: 'copying', other: target })
      }
    }
  }

  /** Ends an unfinished move: back where it began if that is still possible, and otherwise at its target. */
  async cancel(): Promise<void> {
    for (;;) {
      const entry = await this.#directory.entries.find(this.#key)
      if (!entry?.step) return
      if (entry.step === 'cleaning') await this.#clean(entry)
      else if (!(await this.#turnBack(entry))) await this.#transfer(entry)
    }
  }

  async #transfer(entry: Entry): Promise<number> {
    const { shard, epoch } = entry
    const target = entry.other as string
    const source = this.#stays(shard)
    let rows = 0
    if (epoch === 0) await this.#directory.open(entry)
    // It waits for the transactions under way, each of which holds a shared lock on this row.
    await source.where({ epoch, state: 'live' }).updateMany({ state: 'frozen' })
    if (await source.where({ epoch, state: 'frozen' }).exists()) {
      await this.#report('frozen')
      try {
        await this.#copy(entry, target)
        await this.#report('copied')
        rows = await this.#verify(shard, target)
      } catch (error) {
        // If it is too late for that, another run has verified the copy and gone on.
        if (await this.#turnBack(entry)) throw error
      }
      await this.#report('verified')
      await source.where({ epoch, state: 'frozen' }).updateMany({ state: 'gone' })
    }
    if (!(await source.where({ epoch, state: 'gone' }).exists())) {
      if (await this.#turnBack(entry))
        throw this.#refusal('stays where it is, since its move was cancelled.', 'Start it again.')
      if (!(await this.#unchanged(entry).exists())) return rows
      throw this.#refusal(`is not on "${shard}" as the directory says.`, 'Restore both databases to the same time.')
    }
    await this.#report('released')
    await this.#stays(target)
      .where({ epoch: epoch + 1, state: 'arriving' })
      .updateMany({ state: 'live' })
    await this.#unchanged(entry).updateMany({ shard: target, epoch: epoch + 1, step: 'cleaning', other: shard })
    await this.#report('switched')
    return rows
  }

  #copy({ shard, epoch }: Entry, target: string): Promise<void> {
    return this.#replaceStay(target, { epoch: epoch + 1, state: 'arriving' }, () =>
      this.#cargo.copyFrom(this.#directory.shard(shard)),
    )
  }

  async #verify(source: string, target: string): Promise<number> {
    const read = (name: string) => this.#cargo.fingerprints(this.#directory.shard(name))
    const [original, copy] = await Promise.all([read(source), read(target)])
    let total = 0
    for (const [table, { rows, hash }] of original) {
      if (copy.get(table)?.hash !== hash) {
        const problem = `The copy of "${table}" on "${target}" differs from the original, so the rows stay on "${source}".`
        throw new PurlinError('shard_copy_differs', problem, {
          fix: 'Find what else writes to that table, and move again.',
        })
      }
      total += rows
    }
    return total
  }

  /** Lets writers back onto the source, unless it has given the key up. It needs no answer from the target. */
  async #turnBack(entry: Entry): Promise<boolean> {
    const { shard, epoch } = entry
    const source = this.#stays(shard)
    if (epoch === 0) await this.#directory.open(entry)
    await source.where({ epoch, state: { in: ['live', 'frozen'] } }).updateMany({ epoch: epoch + 2, state: 'live' })
    if (!(await source.where({ epoch: epoch + 2, state: 'live' }).exists())) return false
    await this.#unchanged(entry).updateMany({ epoch: epoch + 2, step: 'cleaning' })
    return true
  }

  async #clean(entry: Entry): Promise<void> {
    await this.#replaceStay(entry.other as string, { epoch: entry.epoch, state: 'gone' })
    await this.#unchanged(entry).updateMany({ step: null, other: null })
    await this.#report('cleaned')
  }

  /** Clears the key's rows from a shard that does not own them, unless this or a later step has been there. */
  async #replaceStay(shard: string, next: Omit<Stay, 'shardKey'>, fill?: () => Promise<void>): Promise<void> {
    const stays = this.#stays(shard)
    await stays.upsert({ shardKey: this.#key, epoch: -1, state: 'gone' }, { update: {} })
    await this.#place(shard).transaction(async () => {
      const { epoch, state } = await stays.lock().get(this.#key)
      if (epoch >= next.epoch) return
      if (state === 'live' || state === 'frozen')
        throw this.#refusal(`is in use on "${shard}" too.`, 'Check that no two shards are the same database.')
      await this.#cargo.remove()
      await fill?.()
      await stays.updateMany(next)
    })
  }

  #place(shard: string): Place {
    const name = placeName(this.#directory.shard(shard))
    return this.#places.find((place) => place.name === name) as Place
  }

  #stays(shard: string): Query<typeof Residence, Stay, 'sudo'> {
    return this.#place(shard).rows(Residence).where({ shardKey: this.#key })
  }

  #unchanged(entry: Entry): Directory['entries'] {
    return this.#directory.entries.where(entry)
  }

  #refusal(problem: string, fix: string): PurlinError {
    return new PurlinError('shard_move_refused', `The shard key "${this.#key}" ${problem}`, { fix })
  }
}
