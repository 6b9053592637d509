import { PurlinError } from '../core/errors.ts'
import type { Connection } from './connection.ts'
import { hasCode } from './database-error.ts'
import type { Lease, Result, Statement } from './driver.ts'
import type { Isolation } from './grammar.ts'
import { Mutex } from './mutex.ts'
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
  state: 'open' | 'committed' | 'rolled back' = 'open'
  /** The error of a statement that failed at this level. It can no longer commit. */
  failure: unknown
  #names = 0

  constructor(connection: Connection, lease: Lease, isolation: Isolation, parent?: Transaction) {
    this.connection = connection
    this.lease = lease
    this.isolation = isolation
    this.parent = parent
    this.outermost = parent?.outermost ?? this
  }

  /** Runs `work` when its turn comes, or `late` if this level has committed by then. */
  async inTurn<T>(work: () => Promise<T>, late: () => Promise<T>): Promise<T> {
    await this.turn.acquire()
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
    try {
      return await this.lease.run(statement)
    } catch (error) {
      // PostgreSQL refuses everything after a failure, while MySQL and SQLite may have rolled back and would carry on
      // without a transaction. Marking the level as failed gives all of them the same, safe behaviour.
      const level = hasCode(error, 'deadlock', 'connection_lost') ? this.outermost : this
      level.failure ??= error
      throw error
    }
  }

  async *stream(query: Statement, size: number): AsyncGenerator<Result> {
    const { grammar } = this.connection
    const { open, fetch, close, ownColumns } = grammar.cursor(this.nextName('cursor'), sql.raw(query.text))
    const late = (): Promise<Result> => Promise.reject(ended())
    const run = (piece: Sql): Promise<Result> => this.run(render(piece, grammar), late)
    await this.run({ ...query, text: render(open, grammar).text }, late)
    try {
      for (let seen = 0; ; seen += size) {
        const { rows, columns } = await run(fetch(size, seen))
        const own = rows.map((row) => row.slice(ownColumns))
        if (rows.length > 0) yield { rows: own, affected: 0, columns: () => columns().slice(ownColumns) }
        if (rows.length < size) return
      }
    } finally {
      if (this.state === 'open' && !this.failure && !this.outermost.failure) await run(close)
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
