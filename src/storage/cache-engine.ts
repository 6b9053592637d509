import { deserialize, serialize } from 'node:v8'
import { Ambient } from '../core/ambient.ts'
import type { Awaitable } from '../core/awaitable.ts'
import { PurlinError } from '../core/errors.ts'
import type { Logger } from '../core/logger.ts'
import type { RowCache } from '../model/caching.ts'
import type { CacheEntry, CacheStore } from './cache-store.ts'
import { isUnavailable } from './redis/client.ts'

/** One value in the making. */
interface Computation {
  readonly key: string
  readonly around: Computation | undefined
  readonly tags: Set<string>
  /** Set when it has used something that belongs to one request, or its key was written meanwhile. */
  isSpoilt: boolean
  isDone: boolean
}

interface Flight {
  readonly computation: Computation
  readonly result: Promise<CacheEntry | undefined>
}

/** Computes each value once, notes what it was made from, and drops it when that changes. */
export class CacheEngine implements RowCache {
  readonly store: CacheStore
  readonly #logger: Logger
  readonly #inTransaction: () => boolean
  readonly #computing = new Ambient<Computation>()
  readonly #flights = new Map<string, Flight>()

  constructor(store: CacheStore, logger: Logger, inTransaction: () => boolean) {
    this.store = store
    this.#logger = logger
    this.#inTransaction = inTransaction
  }

  get isComputing(): boolean {
    return this.#computing.current !== undefined
  }

  /** Notes what the values being computed are made from. */
  dependOn(tags: Iterable<string>): void {
    for (const computation of this.#open()) for (const tag of tags) computation.tags.add(tag)
  }

  /** Runs work that is no part of the values being computed. */
  outside<T>(work: () => T): T {
    return this.#computing.outside(work)
  }

  /** Keeps the values being computed out of the cache. */
  spoil(): void {
    if (this.isComputing) for (const computation of this.#open()) computation.isSpoilt = true
  }

  invalidate(tags: readonly string[]): Awaitable<void> {
    return this.#attempt(() => this.store.invalidate(tags))
  }

  async get<T>(key: string): Promise<T | undefined> {
    const entry = await this.#find(key)
    return entry && this.#valueOf<T>(entry)
  }

  async set(key: string, value: unknown, ttl: number): Promise<void> {
    this.#overtake(key)
    await this.store.set(key, { bytes: encode(value), tags: [], version: 0 }, ttl)
  }

  async delete(key: string): Promise<void> {
    this.#overtake(key)
    await this.store.delete(key)
  }

  async remember<T>(key: string, ttl: number, compute: () => Awaitable<T>): Promise<T> {
    if (this.#open().some((computation) => computation.key === key)) {
      throw new PurlinError('cache_circle', 'A cached value was asked for while it was being computed.', {
        fix: 'Give the inner and the outer value different keys.',
      })
    }
    // The first flight that a caller meets may have begun before a write that the caller has seen, so its result is
    // taken only through the store, which knows. The second began after the caller came.
    for (let waits = 0; ; waits++) {
      const found = await this.#find(key)
      if (found) return this.#valueOf(found)
      if (this.#inTransaction()) return (await this.#compute(this.#begin(key), ttl, compute)).value
      const flight = this.#flights.get(key)
      if (!flight) return this.#lead(key, ttl, compute)
      const entry = await flight.result
      if (entry && waits > 0) return this.#valueOf(entry)
      if (!entry) return (await this.#compute(this.#begin(key), ttl, compute)).value
    }
  }

  async #lead<T>(key: string, ttl: number, compute: () => Awaitable<T>): Promise<T> {
    const computation = this.#begin(key)
    const made = this.#compute(computation, ttl, compute).finally(() => this.#flights.delete(key))
    const result = made.then(({ entry }) => entry)
    result.catch(() => {})
    this.#flights.set(key, { computation, result })
    return (await made).value
  }

  #begin(key: string): Computation {
    return { key, around: this.#computing.current, tags: new Set(), isSpoilt: false, isDone: false }
  }

  async #compute<T>(
    computation: Computation,
    ttl: number,
    compute: () => Awaitable<T>,
  ): Promise<{ value: T; entry?: CacheEntry }> {
    const version = await this.#attempt(() => this.store.version())
    let value: T
    try {
      value = await this.#computing.during(computation, compute)
    } finally {
      computation.isDone = true
    }
    const { key, tags, isSpoilt } = computation
    const entry = { bytes: encode(value), tags: [...tags], version: version ?? 0 }
    // A copy here too, so that the first caller gets just what the later ones will.
    value = deserialize(Buffer.from(entry.bytes))
    // What a transaction reads may yet be rolled back.
    if (isSpoilt || (tags.size > 0 && this.#inTransaction())) return { value }
    if (version !== undefined) await this.#attempt(() => this.store.set(key, entry, ttl))
    return { value, entry }
  }

  /** A transaction must see its own writes, so it takes nothing that was made from rows. */
  async #find(key: string): Promise<CacheEntry | undefined> {
    const entry = await this.#attempt(() => this.store.get(key))
    return entry?.tags.length && this.#inTransaction() ? undefined : entry
  }

  #valueOf<T>({ bytes, tags }: CacheEntry): T {
    this.dependOn(tags)
    // From a copy, because the bytes within a value would otherwise share their memory with the entry.
    return deserialize(Buffer.from(bytes))
  }

  #overtake(key: string): void {
    const flight = this.#flights.get(key)
    if (flight) flight.computation.isSpoilt = true
  }

  #open(): Computation[] {
    const open: Computation[] = []
    for (let one = this.#computing.current; one; one = one.around) if (!one.isDone) open.push(one)
    return open
  }

  /** Without its cache an app is slower, but it still works. */
  #attempt<T>(work: () => Awaitable<T>): Awaitable<T | undefined> {
    try {
      const result = work()
      return result instanceof Promise ? result.catch((err) => this.#report(err)) : result
    } catch (err) {
      return this.#report(err)
    }
  }

  #report(err: unknown): undefined {
    // An outage of Redis is logged once, where it is noticed.
    if (!isUnavailable(err)) this.#logger.error({ err }, 'The cache could not be reached.')
  }
}

function encode(value: unknown): Uint8Array {
  try {
    return serialize(value)
  } catch (cause) {
    throw new PurlinError('uncacheable', 'This value cannot be cached, because it cannot be copied.', {
      fix: 'Cache plain data. Functions, promises and views are not; for a view, use <Cached>.',
      cause,
    })
  }
}
