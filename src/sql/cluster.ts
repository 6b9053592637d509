import { AsyncLocalStorage } from 'node:async_hooks'
import { PurlinError } from '../core/errors.ts'
import type { Logger } from '../core/logger.ts'
import { Connection } from './connection.ts'
import type { Lease, Result, Statement } from './driver.ts'
import type { Isolation } from './grammar.ts'
import type { Sql } from './sql.ts'
import type { Transactions } from './transactions.ts'

/** Where a cluster's statements go: to wherever a key lives, or to one member. */
export type Placement =
  | { readonly key: string; readonly member?: undefined }
  | {
      readonly key?: undefined
      readonly member: Connection
      readonly mayWrite?: boolean
      /** The keys of which this member holds only a copy. */
      readonly copies?: readonly string[]
    }

/** Finds the member that a key lives on, even while it moves. */
export interface KeyRouter {
  /** `discard` is given a result that came from a member which turned out not to have the key any more. */
  read<T>(key: string, read: (member: Connection) => Promise<T>, discard?: (result: T) => unknown): Promise<T>
  /** Begins a transaction, during which the key cannot leave. */
  begin(key: string, isolation: Isolation): Promise<{ member: Connection; lease: Required<Lease> }>
}

interface Slot {
  placement: Placement | undefined
  readonly isRequest?: boolean
}

export function shardKeyNeeded(problem: string): PurlinError {
  return new PurlinError('shard_key_needed', problem, {
    fix: 'Filter by its shard key, run it inside db.shard(key, …), or read from all with acrossShards().',
  })
}

/** Several databases with the same tables, which stand as one connection. Each statement goes to one of them. */
export class Cluster extends Connection {
  readonly members: readonly Connection[]
  router: KeyRouter | undefined
  readonly #transactions: Transactions
  readonly #logger: Logger
  readonly #storage = new AsyncLocalStorage<Slot>()
  readonly #leased = new WeakMap<Lease, { member: Connection; key: string | undefined }>()

  /** Each member gets a pool of its own, so that no transaction waits for a connection that it holds itself. */
  constructor(
    name: string,
    like: Connection,
    sources: readonly Connection[],
    transactions: Transactions,
    logger: Logger,
  ) {
    super(like.settings, like.dialect, transactions, logger, name)
    this.#transactions = transactions
    this.#logger = logger
    this.members = sources.map((source) => this.twinOf(source))
  }

  get placement(): Placement | undefined {
    return this.#storage.getStore()?.placement
  }

  /** The member that the open transaction is on. */
  get transactionMember(): Connection | undefined {
    return this.#transactionPlace?.member
  }

  /** The key that the open transaction covers. */
  get transactionKey(): string | undefined {
    return this.#transactionPlace?.key
  }

  /** A further pool for a member's database. The caller must close it. */
  twinOf({ settings, dialect }: Connection): Connection {
    return new Connection(settings, dialect, this.#transactions, this.#logger, this.name)
  }

  within<T>(placement: Placement, work: () => T): T {
    const held = this.#transactionPlace
    if (!held) return this.#storage.run({ placement }, work)
    if (placement.member ? placement.mayWrite && placement.member === held.member : placement.key === held.key)
      return this.#storage.run({ placement }, work)
    const other = placement.member ? 'across shards' : `for the shard key "${placement.key}"`
    throw new PurlinError('transaction_crossed', `A query ${other} was made inside a transaction for "${held.key}".`, {
      fix: 'A transaction covers one shard key. Make the query before it, or in db.afterCommit().',
    })
  }

  /** Gives a function that runs work as part of one new request, wherever it is called from. */
  newRequest(): <T>(work: () => T) => T {
    const slot: Slot = { placement: undefined, isRequest: true }
    return (work) => this.#storage.run(slot, work)
  }

  /** Places the rest of the request. */
  settleOn(key: string): void {
    const slot = this.#storage.getStore()
    if (!slot?.isRequest || this.inTransaction) {
      throw new PurlinError(
        'invalid_shard_key',
        'useShard() works only in a request, outside db.shard() and its transactions.',
        {
          fix: 'Use db.shard(key, work) here.',
        },
      )
    }
    slot.placement = { key }
  }

  override async run(statement: Statement, writes: boolean, source?: Sql): Promise<Result> {
    if (this.inTransaction) return super.run(statement, writes, source)
    if (writes) return this.atomically(() => super.run(statement, writes, source))
    this.watcher?.reading(this, source)
    return this.#read((member) => member.run(statement, false))
  }

  override async *stream(query: Sql | Statement, size: number): AsyncGenerator<Result> {
    if (this.inTransaction) return yield* super.stream(query, size)
    this.watcher?.reading(this, 'text' in query ? undefined : query)
    // The first batch fixes what the whole stream sees.
    const { batches, first } = await this.#read(
      async (member) => {
        const batches = member.stream(query, size)
        return { batches, first: await batches.next() }
      },
      (stale) => stale.batches.return(undefined),
    )
    try {
      if (!first.done) yield first.value
      yield* batches
    } finally {
      await batches.return(undefined)
    }
  }

  override async begin(isolation: Isolation): Promise<Required<Lease>> {
    const placement = this.#needPlacement()
    if (placement.member && !placement.mayWrite) throw shardKeyNeeded('A query across shards cannot write or lock.')
    const { member, lease } = placement.member
      ? { member: placement.member, lease: await placement.member.begin(isolation) }
      : await (this.router as KeyRouter).begin(placement.key, isolation)
    this.#leased.set(lease, { member, key: placement.key })
    return lease
  }

  override async close(): Promise<void> {
    await Promise.all(this.members.map((member) => member.close()))
  }

  get #transactionPlace(): { member: Connection; key: string | undefined } | undefined {
    const lease = this.#transactions.current()?.lease
    return lease && this.#leased.get(lease)
  }

  #read<T>(read: (member: Connection) => Promise<T>, discard?: (result: T) => unknown): Promise<T> {
    const placement = this.#needPlacement()
    return placement.member ? read(placement.member) : (this.router as KeyRouter).read(placement.key, read, discard)
  }

  #needPlacement(): Placement {
    if (this.placement) return this.placement
    throw shardKeyNeeded('A query on a sharded model does not say which shard it is for.')
  }
}

/** The databases that have a connection's tables. */
export function membersOf(connection: Connection): readonly Connection[] {
  return connection instanceof Cluster ? connection.members : [connection]
}
