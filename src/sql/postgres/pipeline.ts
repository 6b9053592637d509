import { clearTimeout, setImmediate, setTimeout } from 'node:timers'
import type { PoolClient } from 'pg'
import type { Result } from '../driver.ts'
import type { Values } from './exchange.ts'

const LARGEST_BATCH = 24
/** Batches may grow while they are answered within this, and are made smaller if they take twice as long. */
const QUICK_MS = 10
/** The longest that a read can be kept waiting by the others in its batch. */
const PATIENCE_MS = 50
/** A statement that took longer than this alone, which no hiccup explains, stays alone for `ISOLATION` times as long. */
const SLOW_MS = 250
const ISOLATION = 10

/** What a pipeline needs of the pool. */
export interface Carrier {
  checkOut(): Promise<PoolClient>
  /** Gives the connection back when it has been answered. */
  send(client: PoolClient, runs: readonly Values[]): Promise<Result[]>
  /** Stops what the connection is running, and closes it. */
  abandon(client: PoolClient): void
}

interface Read {
  readonly values: Values
  resolve(result: Result): void
  reject(error: unknown): void
}

/**
 * Sends the reads of one statement that are asked for at the same moment in one round trip. Each batch takes a
 * connection from the pool, so it waits behind no other. One that fails or stalls is given up, and its reads go alone.
 */
export class Pipeline {
  readonly #carrier: Carrier
  /** Never more than twice the size of a batch that was quick. */
  #room = 1
  #isolatedUntil = 0
  #gathering: Read[] | undefined

  constructor(carrier: Carrier) {
    this.#carrier = carrier
  }

  run(values: Values): Promise<Result> {
    return new Promise((resolve, reject) => {
      const batch = this.#gathering ?? []
      batch.push({ values, resolve, reject })
      if (batch.length >= this.#room) {
        // At once, so that the database works on it while this process goes on to the next requests.
        this.#gathering = undefined
        void this.#send(batch)
      } else if (batch.length === 1) {
        this.#gathering = batch
        setImmediate(() => this.#sendGathered(batch))
      }
    })
  }

  #sendGathered(batch: readonly Read[]): void {
    if (this.#gathering !== batch) return
    this.#gathering = undefined
    void this.#send(batch)
  }

  async #send(batch: readonly Read[]): Promise<void> {
    let client: PoolClient
    try {
      client = await this.#carrier.checkOut()
    } catch (error) {
      for (const read of batch) read.reject(error)
      return
    }

    const started = performance.now()
    try {
      const sent = this.#carrier.send(
        client,
        batch.map(({ values }) => values),
      )
      const results = await (batch.length === 1 ? sent : this.#unlessStalled(client, sent))
      this.#adapt(batch.length, started)
      for (const [at, read] of batch.entries()) read.resolve(results[at] as Result)
    } catch (error) {
      this.#adapt(batch.length, started)
      if (batch.length === 1) batch[0]?.reject(error)
      else for (const read of batch) void this.#send([read])
    }
  }

  #unlessStalled(client: PoolClient, sent: Promise<Result[]>): Promise<Result[]> {
    return new Promise((resolve, reject) => {
      let isSettled = false
      const giveUp = (): void => {
        if (isSettled) return
        this.#carrier.abandon(client)
        reject(new Error('The batch stalled'))
      }
      // After a look at the sockets, since the answer may be there while this process was too busy to read it.
      const timer = setTimeout(() => setImmediate(giveUp), PATIENCE_MS)
      const settle = (): void => {
        isSettled = true
        clearTimeout(timer)
      }
      sent.then(settle, settle)
      sent.then(resolve, reject)
    })
  }

  #adapt(size: number, started: number): void {
    const now = performance.now()
    const took = now - started
    if (size === 1 && took > SLOW_MS) this.#isolatedUntil = Math.max(this.#isolatedUntil, now + took * ISOLATION)
    if (now < this.#isolatedUntil) this.#room = 1
    else if (took < QUICK_MS) this.#room = Math.max(this.#room, Math.min(2 * size, LARGEST_BATCH))
    else if (took > 2 * QUICK_MS) this.#room = Math.ceil(Math.min(this.#room, size) / 2)
  }
}
