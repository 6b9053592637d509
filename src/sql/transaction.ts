import { PurlinError } from '../core/errors.ts'
import type { Connection } from './connection.ts'
import { DatabaseError, hasCode } from './database-error.ts'
import type { Lease, Result, Statement } from './driver.ts'
import type { Isolation } from './grammar.ts'
import { Mutex, type Patience } from './mutex.ts'
import { render } from './render.ts'
import { type Sql, sql } from './sql.ts'

/** One level of a transaction: the outermost, or a savepoint inside it. */
export class Transaction {
  readonly connection: Connection
  readonly lease: Lease
  readonly isolation: Isolation
  readonly parent: Transaction | undefined
  readonly outermost: Transaction
  readonly afterCommit: (() => unknown)[] = []
  /** Statements and savepoints take turns, so that two started together cannot end up inside each other. */
  readonly turn = new Mutex()
  /** The statements that close the cursors which would outlast the outermost level. */
  readonly lingering: Set<Sql>
  state: 'open' | 'committed' | 'rolled back' = 'open'
  /** The error of a statement that failed at this level. It can no longer commit. */
  failure: unknown
  #names = 0
  /** When the connection last finished a statement. Undefined while it runs one. */
  #idleSince: number | undefined

  constructor(connection: Connection, lease: Lease, isolation: Isolation, parent?: Transaction) {
    this.connection = connection
    this.lease = lease
    this.isolation = isolation
    this.parent = parent
    this.outermost = parent?.outermost ?? this
    this.lingering = parent?.lingering ?? new Set()
  }

  /** Runs `work` when its turn comes, or `late` if this level has committed by then. */
  async inTurn<T>(work: () => Promise<T>, late: () => Promise<T>): Promise<T> {
    await this.turn.acquire(this.#patience())
    try {
      if (this.state !== 'committed') {
        this.assertUsable()
        return await work()
      }
    } finally {
      this.turn.release()
    }
    return late()
  }

  run(statement: Statement, late: () => Promise<Result>): Promise<Result> {
    return this.inTurn(() => this.send(statement), late)
  }

  /** Runs a statement for a caller whose turn it is. */
  async send(statement: Statement): Promise<Result> {
    const result = await this.#send(statement)
    if (result.inTransaction !== false) return result
    this.outermost.failure = new PurlinError('transaction_ended', 'A statement ended the transaction around it.', {
      fix: 'What was written before it may be stored. Run it outside db.transaction().',
    })
    throw this.outermost.failure
  }

  async commit(): Promise<void> {
    try {
      await this.#send({ text: 'commit', values: [] })
    } catch (cause) {
      if (!hasCode(cause, 'connection_lost')) throw cause
      throw new DatabaseError('connection_lost', 'The connection to the database was lost at the commit.', {
        fix: 'Check whether the writes were stored before you repeat them.',
        cause,
      })
    }
  }

  async #send(statement: Statement): Promise<Result> {
    this.outermost.#idleSince = undefined
    try {
      return await this.lease.run(statement)
    } catch (error) {
      // PostgreSQL refuses everything after a failure, while MySQL and SQLite may have rolled back and would carry on
      // without a transaction. Marking the level as failed gives all of them the same, safe behaviour.
      const level = hasCode(error, 'deadlock', 'connection_lost') ? this.outermost : this
      level.failure ??= error
      throw error
    } finally {
      this.outermost.#idleSince = performance.now()
    }
  }

  /** A nested level may be awaiting a query of this one, which in turn waits for the nested level to end. */
  #patience(): Patience {
    const timeout = this.connection.settings.lockTimeout
    const giveUp = (): Error | undefined => {
      const since = this.outermost.#idleSince
      if (since === undefined || performance.now() - since < timeout) return undefined
      const error = new DatabaseError('timeout', `A query waited ${timeout} ms for an idle nested transaction.`, {
        fix: 'Inside a nested transaction, do not await work that was started outside it.',
      })
      this.failure ??= error
      return error
    }
    return { timeout, giveUp }
  }

  async *stream(query: Statement, size: number): AsyncGenerator<Result> {
    const { grammar } = this.connection
    const cursor = grammar.cursor(this.nextName('cursor'), sql.raw(query.text))
    const late = (): Promise<Result> => Promise.reject(ended())
    const run = (piece: Sql): Promise<Result> => this.run(render(piece, grammar), late)
    const runBound = (piece: Sql): Promise<Result> => this.run({ ...query, text: render(piece, grammar).text }, late)
    const own = <T>(items: readonly T[]): T[] => items.slice(cursor.ownColumns)
    const described = cursor.describe && (await runBound(cursor.describe)).columns()
    if (cursor.lingers) this.lingering.add(cursor.close)
    await runBound(cursor.open)
    try {
      for (let seen = 0; ; seen += size) {
        const { rows, columns } = await run(cursor.fetch(size, seen))
        if (rows.length > 0) yield { rows: rows.map(own), affected: 0, columns: () => described ?? own(columns()) }
        if (rows.length < size) return
      }
    } finally {
      if (this.state === 'open' && !this.failure && !this.outermost.failure) {
        await run(cursor.close)
        this.lingering.delete(cursor.close)
      }
    }
  }

  /** A name that no other savepoint or cursor of this transaction has. */
  nextName(sort: string): string {
    return `purlin_${sort}_${++this.outermost.#names}`
  }

  assertUsable(): void {
    if (this.state === 'rolled back') throw ended()
    const cause = this.failure ?? this.outermost.failure
    if (!cause) return
    // These two keep their own code, so that a retry or a 503 follows even if the first error was swallowed.
    if (hasCode(cause, 'deadlock', 'connection_lost')) throw cause
    throw new PurlinError('transaction_failed', 'A statement in this transaction failed, so it cannot go on.', {
      fix: 'To carry on after a statement that may fail, run it in a nested db.transaction().',
      cause,
    })
  }

  crossedBy(other: Connection): PurlinError {
    return new PurlinError(
      'transaction_crossed',
      `A write to the connection "${other.name}" was made inside a transaction on "${this.connection.name}".`,
      { fix: 'A transaction covers one connection. Make the write before it, or in db.afterCommit().' },
    )
  }
}

function ended(): PurlinError {
  return new PurlinError('transaction_ended', 'A query was made in a transaction that has already ended.', {
    fix: 'Await every query before the transaction’s function returns or throws.',
  })
}
