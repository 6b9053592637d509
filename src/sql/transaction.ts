import { PurlinError } from '../core/errors.ts'
import type { Connection } from './connection.ts'
import { DatabaseError, hasCode } from './database-error.ts'
import type { Lease, Result, Statement } from './driver.ts'
import type { Cursor, Isolation } from './grammar.ts'
import { Mutex, type Patience } from './mutex.ts'
import { render } from './render.ts'
import { Spool } from './spool.ts'
import { type Sql, sql } from './sql.ts'

/** One level of a transaction: the outermost, or a savepoint inside it. */
export class Transaction {
  readonly connection: Connection
  readonly lease: Required<Lease>
  readonly isolation: Isolation
  readonly parent: Transaction | undefined
  readonly outermost: Transaction
  readonly afterCommit: (() => unknown)[] = []
  /** Statements and savepoints take turns, so that two started together cannot end up inside each other. */
  readonly turn = new Mutex()
  /** Those of the streams that are not finished, to be closed when the outermost level ends. */
  readonly spools: Set<Spool>
  state: 'open' | 'committed' | 'rolled back' = 'open'
  /** The error of a statement that failed at this level. It can no longer commit. */
  failure: unknown
  #names = 0
  /** When the connection last finished a statement. Undefined while it runs one. */
  #idleSince: number | undefined

  constructor(connection: Connection, lease: Required<Lease>, isolation: Isolation, parent?: Transaction) {
    this.connection = connection
    this.lease = lease
    this.isolation = isolation
    this.parent = parent
    this.outermost = parent?.outermost ?? this
    this.spools = parent?.spools ?? new Set()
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
    const result = await this.#use(() => this.lease.run(statement))
    if (result.inTransaction !== false) return result
    this.outermost.failure = new PurlinError('transaction_ended', 'A statement ended the transaction around it.', {
      fix: 'What was written before it may be stored. Run it outside db.transaction().',
    })
    throw this.outermost.failure
  }

  async commit(): Promise<void> {
    try {
      await this.#use(() => this.lease.run({ text: 'commit', values: [] }))
    } catch (cause) {
      if (!hasCode(cause, 'connection_lost')) throw cause
      throw new DatabaseError('connection_lost', 'The connection to the database was lost at the commit.', {
        fix: 'Check whether the writes were stored before you repeat them.',
        cause,
      })
    }
  }

  async #use<T>(work: () => Promise<T>): Promise<T> {
    this.outermost.#idleSince = undefined
    try {
      return await work()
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
    const timeout = this.connection.settings.lockTimeoutMs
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

  stream(query: Statement, size: number): AsyncGenerator<Result> {
    const cursor = this.connection.grammar.cursor?.(this.nextName('cursor'), sql.raw(query.text))
    return cursor ? this.#fetch(cursor, query, size) : this.#spool(query, size)
  }

  async *#fetch(cursor: Cursor, query: Statement, size: number): AsyncGenerator<Result> {
    const { grammar } = this.connection
    const run = (piece: Sql): Promise<Result> => this.run(render(piece, grammar), refuseLate)
    await this.run({ ...query, text: render(cursor.open, grammar).text }, refuseLate)
    try {
      for (;;) {
        const batch = await run(cursor.fetch(size))
        if (batch.rows.length > 0) yield batch
        if (batch.rows.length < size) return
      }
    } finally {
      if (this.state === 'open' && !this.failure && !this.outermost.failure) await run(cursor.close)
    }
  }

  /** A statement left open would block the connection, or meet the rows that the loop writes meanwhile. */
  async *#spool(query: Statement, size: number): AsyncGenerator<Result> {
    const spool = await Spool.open()
    this.spools.add(spool)
    try {
      await this.inTurn(() => this.#use(() => spool.fill(this.lease.stream(query, size))), refuseLate)
      for await (const batch of spool.read()) {
        yield batch
        if (this.state !== 'open') throw ended()
      }
    } finally {
      this.spools.delete(spool)
      await spool.close()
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

function refuseLate(): Promise<never> {
  return Promise.reject(ended())
}

function ended(): PurlinError {
  return new PurlinError('transaction_ended', 'A query was made in a transaction that has already ended.', {
    fix: 'Await every query before the transaction’s function returns or throws.',
  })
}
