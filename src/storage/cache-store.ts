import type { Awaitable } from '../core/awaitable.ts'

/** A cached value, as a store keeps it. */
export interface CacheEntry {
  readonly bytes: Uint8Array
  /** What it was made from. */
  readonly tags: readonly string[]
  /** The store's `version()` from before it was made. */
  readonly version: number
}

/** Where a counter stands. */
export interface Count {
  /** The hits in this window, this one included. */
  readonly count: number
  /** Seconds until the window ends. */
  readonly resetsIn: number
}

/** Where cached values and counters are kept. Times are in seconds. */
export interface CacheStore {
  /** The entry, unless it has expired or one of its tags was invalidated at a later version than its own. */
  get(key: string): Awaitable<CacheEntry | undefined>
  /** A store that is short of room may drop any entry, this one too. */
  set(key: string, entry: CacheEntry, ttl: number): Awaitable<void>
  /** Removes the entry and the counter of that key. */
  delete(key: string): Awaitable<void>
  /** A number that each `invalidate` raises. */
  version(): Awaitable<number>
  /** Raises the version, and notes it as the last invalidation of each tag. */
  invalidate(tags: readonly string[]): Awaitable<void>
  /** Adds hits, or takes them back, atomically. The first starts a window of this length. */
  increment(key: string, window: number, by: number): Awaitable<Count>
  close?(): Awaitable<void>
}
