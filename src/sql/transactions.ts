import { setTimeout as sleep } from 'node:timers/promises'
import { Ambient } from '../core/ambient.ts'
import type { Awaitable } from '../core/awaitable.ts'
import { PurlinError } from '../core/errors.ts'
import type { Logger } from '../core/logger.ts'
import { refuseUnknownOptions } from '../core/options.ts'
import type { Connection } from './connection.ts'
import { hasCode } from './database-error.ts'
import type { Lease, Statement } from './driver.ts'
import type { Isolation } from './grammar.ts'
import { Transaction } from './transaction.ts'

export interface TransactionOptions {
  /** The name of the connection to cover. Default `main`, or that of the transaction around it. */
  readonly connection?: string
  /** Default `read committed`. SQLite runs one write transaction at a time, which is `serializable`. */
  readonly isolation?: Isolation
  /** How often to run the function again after a deadlock or a serialization failure. Default 0. */
  readonly retries?: number
}

const ISOLATIONS: readonly Isolation[] = ['read committed', 'repeatable read', 'serializable']

function plain(text: string): Statement {
  return { text, values: [] }
}

/** Rolls back a transaction that nothing has been done in, and gives its connection back. */
export function abandon(lease: Lease): Promise<void> {
  return lease.run(plain('rollback')).then(
    () => lease.release(false),
    () => lease.release(true),
  )
}

function checkOptions(options: TransactionOptions): void {
  refuseUnknownOptions('transaction', options, ['connection', 'isolation', 'retries'])
  const { isolation, retries = 0 } = options
  if (isolation !== undefined && !ISOLATIONS.includes(isolation)) {
    throw new PurlinError('invalid_transaction', `"${isolation}" is not an isolation level.`, {
      fix: `Choose from: ${ISOLATIONS.join(', ')}.`,
    })
  }
  if (!Number.isInteger(retries) || retries < 0) {
    throw new PurlinError('invalid_transaction', `A transaction cannot have ${String(retries)} retries.`, {
      fix: 'Give a whole number.',
    })
  }
}

/** Starts and ends one app's transactions, and knows which of them the running code is inside. */
export class Transactions {
  readonly #ambient = new Ambient<Transaction>()
  readonly #logger: Logger

  constructor(logger: Logger) {
    this.#logger = logger
  }

  /** Work that outlives a committed level belongs to the level around it. After a rollback it must fail instead. */
  current(): Transaction | undefined {
    let transaction = this.#ambient.current
    while (transaction?.state === 'committed') transaction = transaction.parent
    return transaction
  }

  /** Runs work that must not become part of the transaction that happens to be open. */
  outside<T>(work: () => T): T {
    return this.#ambient.outside(work)
  }

  async run<T>(connection: Connection, work: () => Awaitable<T>, options: TransactionOptions): Promise<T> {
    const around = this.current()
    const { isolation = around?.isolation ?? 'read committed', retries = 0 } = options
    checkOptions(options)
    if (!around) return this.#retrying(retries, () => this.#outermost(connection, isolation, work))
    if (around.connection !== connection) throw around.crossedBy(connection)
    if (ISOLATIONS.indexOf(isolation) > ISOLATIONS.indexOf(around.isolation)) {
      throw new PurlinError('invalid_transaction', `A "${isolation}" transaction was nested in a weaker one.`, {
        fix: 'Set the isolation level on the outermost transaction.',
      })
    }
    return around.inTurn(
      () => this.#savepoint(around, work),
      () => this.run(connection, work, options),
    )
  }

  /** Runs `callback` once the outermost transaction has committed, or now if there is none. */
  async afterCommit(callback: () => unknown): Promise<void> {
    const transaction = this.current()
    if (transaction) transaction.afterCommit.push(callback)
    else await callback()
  }

  async #retrying<T>(retries: number, attempt: () => Promise<T>): Promise<T> {
    for (let failures = 0; ; failures++) {
      try {
        return await attempt()
      } catch (error) {
        if (!(failures < retries && hasCode(error, 'deadlock'))) throw error
        await sleep(Math.random() * Math.min(10 * 2 ** failures, 500))
      }
    }
  }

  async #outermost<T>(connection: Connection, isolation: Isolation, work: () => Awaitable<T>): Promise<T> {
    const lease = await connection.begin(isolation)
    const transaction = new Transaction(connection, lease, isolation)
    let broken = false
    let result: T
    try {
      result = await this.#complete(transaction, work, () => transaction.commit())
    } catch (error) {
      await lease.run(plain('rollback')).catch(() => {
        broken = true
      })
      throw error
    } finally {
      lease.release(broken)
      await Promise.allSettled([...transaction.spools].map((spool) => spool.close()))
    }
    for (const callback of transaction.afterCommit) {
      try {
        await callback()
      } catch (err) {
        // The writes are stored. Throwing now would tell the caller that they are not.
        this.#logger.error({ err }, 'An after-commit callback failed')
      }
    }
    return result
  }

  async #savepoint<T>(around: Transaction, work: () => Awaitable<T>): Promise<T> {
    const name = around.nextName('savepoint')
    const transaction = new Transaction(around.connection, around.lease, around.isolation, around)
    await around.send(plain(`savepoint ${name}`))
    try {
      const result = await this.#complete(transaction, work, () => transaction.send(plain(`release savepoint ${name}`)))
      around.afterCommit.push(...transaction.afterCommit)
      return result
    } catch (error) {
      if (!around.outermost.failure) {
        // Should either fail, `send` has marked the level around as failed, and the first error says more.
        await around.send(plain(`rollback to savepoint ${name}`)).catch(() => undefined)
        await around.send(plain(`release savepoint ${name}`)).catch(() => undefined)
      }
      throw error
    }
  }

  /** Runs the work, then `commit` once the statements that it started have had their turn. */
  #complete<T>(transaction: Transaction, work: () => Awaitable<T>, commit: () => Promise<unknown>): Promise<T> {
    return this.#ambient.during(transaction, async () => {
      try {
        const result = await work()
        await transaction.turn.run(async () => {
          transaction.assertUsable()
          await commit()
          transaction.state = 'committed'
        })
        return result
      } catch (error) {
        transaction.state = 'rolled back'
        this.#ambient.keep(transaction)
        await transaction.turn.run(async () => undefined)
        throw error
      }
    })
  }
}
