import { PurlinError } from '../core/errors.ts'
import type { Logger } from '../core/logger.ts'
import { isTiming } from '../core/timing/timer.ts'
import type { Dialect } from './dialect.ts'
import type { Driver, Lease, Result, Statement } from './driver.ts'
import type { Grammar, Isolation } from './grammar.ts'
import { type QueryLog, queryLog, timedQuery, withoutSecrets } from './query-log.ts'
import { render } from './render.ts'
import type { Replicas } from './replicas.ts'
import type { ConnectionSettings } from './settings.ts'
import type { Sql } from './sql.ts'
import type { Tenant } from './tenant.ts'
import { abandon, type Transactions } from './transactions.ts'
import type { Visits } from './visits.ts'

/** Is told of each statement. `source` is the SQL that a model made, and is undefined for hand-written SQL. */
export interface Watcher {
  reading(connection: Connection, source: Sql | undefined): void
  /** Gives the result in turn. */
  writing(
    connection: Connection,
    source: Sql | undefined,
    statement: Statement,
    result: Promise<Result>,
  ): Promise<Result>
}

/** One named database. It opens at its first query, and its queries join the transaction they are made in. */
export class Connection {
  readonly name: string
  readonly settings: ConnectionSettings
  readonly dialect: Dialect
  readonly grammar: Grammar
  watcher: Watcher | undefined
  /** Set if this app is a named one among several in the database. */
  tenant: Tenant | undefined
  replicas: Replicas | undefined
  /** Set along with `replicas`. */
  visits: Visits | undefined
  readonly #transactions: Transactions
  readonly #log: QueryLog | undefined
  #opening: Promise<Driver> | undefined
  #driver: Driver | undefined
  #closed = false

  constructor(
    settings: ConnectionSettings,
    dialect: Dialect,
    transactions: Transactions,
    logger: Logger,
    name = settings.name,
  ) {
    this.name = name
    this.settings = settings
    this.dialect = dialect
    this.grammar = dialect.grammar
    this.#transactions = transactions
    this.#log = queryLog(settings, logger)
  }

  /** Whether it is a member of a cluster. It then has the cluster's name, and its own is in `settings`. */
  get isMember(): boolean {
    return this.name !== this.settings.name
  }

  /** Whether a query made here and now would be part of a transaction. */
  get inTransaction(): boolean {
    return this.#transactions.current()?.connection === this
  }

  /** For queries without side effects, which the driver is free to repeat. */
  read(query: Sql): Promise<Result> {
    return this.run(render(query, this.grammar, true), false, query)
  }

  write(command: Sql): Promise<Result> {
    return this.run(render(command, this.grammar), true, command)
  }

  run(statement: Statement, writes: boolean, source?: Sql): Promise<Result> {
    if (writes) this.visits?.noteWrite()
    else this.watcher?.reading(this, source)
    const result = this.#send(statement, writes, source)
    return writes && this.watcher ? this.watcher.writing(this, source, statement, result) : result
  }

  #send(statement: Statement, writes: boolean, source: Sql | undefined): Promise<Result> {
    const transaction = this.#transactions.current()
    if (transaction?.connection === this) return transaction.run(statement, () => this.run(statement, writes, source))
    if (transaction && writes) return Promise.reject(transaction.crossedBy(this))
    const isWatched = statement.secrets || this.#log || isTiming()
    return isWatched
      ? this.#watch(statement, () => this.#runAlone(statement, writes))
      : this.#runAlone(statement, writes)
  }

  /** Runs `work` so that it takes effect whole or not at all: in a transaction, or in a savepoint of the open one. */
  atomically<T>(work: () => Promise<T>): Promise<T> {
    return this.#transactions.run(this, work, {})
  }

  /** Reads a query's rows in batches of about `size`. */
  async *stream(query: Sql | Statement, size: number): AsyncGenerator<Result> {
    const statement = 'text' in query ? query : render(query, this.grammar)
    this.watcher?.reading(this, 'text' in query ? undefined : query)
    const transaction = this.#transactions.current()
    if (transaction?.connection === this) yield* transaction.stream(statement, size)
    else yield* this.#watchStream(statement, (await this.#open()).stream(statement, size))
  }

  /** Takes a physical connection, outside any transaction. The caller must release it. */
  async lease(): Promise<Required<Lease>> {
    const lease = await (await this.#open()).lease()
    async function* whole(statement: Statement): AsyncGenerator<Result> {
      yield await lease.run(statement)
    }
    return {
      run: (statement) => this.#watch(statement, () => lease.run(statement)),
      stream: (statement, size) => this.#watchStream(statement, lease.stream?.(statement, size) ?? whole(statement)),
      release: (broken) => lease.release(broken),
    }
  }

  /** Takes a physical connection and starts a transaction on it. */
  async begin(isolation: Isolation): Promise<Required<Lease>> {
    const lease = await this.lease()
    try {
      for (const text of this.grammar.begin(isolation)) await lease.run({ text, values: [] })
      return lease
    } catch (error) {
      await abandon(lease)
      throw error
    }
  }

  async close(): Promise<void> {
    const opening = this.#opening
    this.#closed = true
    this.#driver = undefined
    this.#opening = undefined
    await Promise.all([this.replicas?.close(), (await opening?.catch(() => undefined))?.close()])
  }

  #watch<T>(statement: Statement, run: () => Promise<T>): Promise<T> {
    const work = statement.secrets
      ? () => run().catch((error) => Promise.reject(withoutSecrets(error, statement)))
      : run
    const timed = isTiming() ? timedQuery(this.settings, statement, work) : work
    return this.#log ? this.#log(statement, timed) : timed()
  }

  async *#watchStream(statement: Statement, stream: AsyncIterable<Result>): AsyncGenerator<Result> {
    const batches = stream[Symbol.asyncIterator]()
    try {
      for (let batch = await this.#watch(statement, () => batches.next()); !batch.done; batch = await batches.next()) {
        yield batch.value
        this.#assertOpen()
      }
    } catch (error) {
      // Each driver fails in its own way when it is closed halfway.
      this.#assertOpen()
      throw error
    } finally {
      await batches.return?.().catch((error: unknown) => this.#closed || Promise.reject(error))
    }
  }

  #assertOpen(): void {
    if (!this.#closed) return
    throw new PurlinError('connection_closed', `The database connection "${this.name}" has been closed.`, {
      fix: 'Await every query before closing the app.',
    })
  }

  #runAlone(statement: Statement, writes: boolean): Promise<Result> {
    return this.#driver?.run(statement, writes) ?? this.#open().then((driver) => driver.run(statement, writes))
  }

  async #open(): Promise<Driver> {
    this.#assertOpen()
    this.#opening ??= this.dialect.connect(this.settings)
    try {
      const driver = await this.#opening
      if (!this.#closed) this.#driver = driver
      return driver
    } catch (error) {
      this.#opening = undefined
      throw error
    }
  }
}
