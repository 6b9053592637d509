import { LRUCache } from 'lru-cache'
import type { Clock } from '../core/clock.ts'
import type { CacheEntry, CacheStore, Count } from './cache-store.ts'

/** Roughly what an entry takes beyond its bytes, so that tiny ones are bounded too. */
const OVERHEAD = 300
const MOST_COUNTERS = 100_000

type Expiring = CacheEntry & { readonly expiresAt: number }

/** Keeps values in this process, and drops the least recently used ones past `maxBytes`. */
export class MemoryCache implements CacheStore {
  readonly #clock: Clock
  readonly #maxBytes: () => number
  #kept: LRUCache<string, Expiring> | undefined
  /** Apart from the values, so that filling the cache does not lift a rate limit. */
  readonly #counters = new LRUCache<string, { count: number; readonly endsAt: number }>({
    maxSize: MOST_COUNTERS,
    sizeCalculation: () => 1,
  })
  readonly #invalidated = new Map<string, number>()
  #version = 0

  constructor(clock: Clock, maxBytes: () => number) {
    this.#clock = clock
    this.#maxBytes = maxBytes
  }

  get #entries(): LRUCache<string, Expiring> {
    this.#kept ??= new LRUCache({
      maxSize: Math.ceil(this.#maxBytes()),
      sizeCalculation: ({ bytes }, key) => bytes.length + key.length + OVERHEAD,
    })
    return this.#kept
  }

  get(key: string): CacheEntry | undefined {
    const entry = this.#entries.get(key)
    if (!entry) return undefined
    const isStale = entry.tags.some((tag) => (this.#invalidated.get(tag) ?? 0) > entry.version)
    if (!isStale && entry.expiresAt > this.#now) return entry
    this.#entries.delete(key)
    return undefined
  }

  set(key: string, entry: CacheEntry, ttl: number): void {
    this.#entries.set(key, { ...entry, expiresAt: this.#now + ttl * 1000 })
  }

  delete(key: string): void {
    this.#entries.delete(key)
    this.#counters.delete(key)
  }

  version(): number {
    return this.#version
  }

  invalidate(tags: readonly string[]): void {
    this.#version++
    for (const tag of tags) this.#invalidated.set(tag, this.#version)
  }

  increment(key: string, window: number, by: number): Count {
    const now = this.#now
    let counter = this.#counters.get(key)
    if (!counter || counter.endsAt <= now) {
      counter = { count: 0, endsAt: now + window * 1000 }
      this.#counters.set(key, counter)
    }
    counter.count += by
    return { count: counter.count, resetsIn: (counter.endsAt - now) / 1000 }
  }

  get #now(): number {
    return this.#clock.now().getTime()
  }
}
