import { createHash } from 'node:crypto'
import type { Awaitable } from '../core/awaitable.ts'
import { positiveOption, refuseUnknownOptions } from '../core/options.ts'
import { tagsToRead } from '../model/caching.ts'
import type { Database } from '../model/database.ts'
import type { AnyModel } from '../model/model.ts'
import type { CacheEngine } from './cache-engine.ts'
import type { Count } from './cache-store.ts'
import { checkCacheable, keyPart } from './cacheable.ts'

type KeyPart = string | number | bigint | boolean | Date | null

/** A text, or a list of values that together name one thing. */
export type CacheKey = string | readonly KeyPart[]

/** How long a value is kept. */
export interface RememberOptions {
  /** Seconds after which the value is dropped. */
  readonly ttl: number
  /** Models whose rows the value is made from, though they were loaded beforehand. */
  readonly dependsOn?: readonly AnyModel[] | undefined
}

/** Values that are costly to make. `app.cache` is shared by all, and `ctx.cache` is the visitor's own. */
export class Cache {
  readonly #engine: CacheEngine
  readonly #database: () => Database
  readonly #audience: () => Awaitable<unknown>

  /**
   * `audience` tells apart those who must not get each other's values.
   *
   * @internal
   */
  constructor(engine: CacheEngine, database: () => Database, audience: () => Awaitable<unknown>) {
    this.#engine = engine
    this.#database = database
    this.#audience = audience
  }

  /**
   * The cached value, or else what `compute` gives. Callers that come meanwhile wait for that one computation. A write
   * to any table that it read drops the value.
   *
   * @example await ctx.cache.remember(['totals', year], { ttl: 600 }, () => totalsOf(ctx.db, year))
   */
  async remember<T>(key: CacheKey, options: RememberOptions, compute: () => Awaitable<T>): Promise<T> {
    refuseUnknownOptions('remember()', options, ['ttl', 'dependsOn'])
    const tags = (options.dependsOn ?? []).flatMap((model) => tagsToRead(this.#database().schema.table(model)))
    return this.#engine.remember(await this.#key(key), positiveOption('ttl', options.ttl), async () => {
      this.#engine.dependOn(tags)
      return checkCacheable(await compute())
    })
  }

  /** A copy of the value, or undefined if there is none. */
  async get<T = unknown>(key: CacheKey): Promise<T | undefined> {
    return this.#engine.get(await this.#key(key))
  }

  /** Keeps a copy of the value for `ttl` seconds. No write to a table drops it. */
  async set(key: CacheKey, value: unknown, options: Pick<RememberOptions, 'ttl'>): Promise<void> {
    refuseUnknownOptions('set()', options ?? {}, ['ttl'])
    await this.#engine.set(await this.#key(key), checkCacheable(value), positiveOption('ttl', options?.ttl))
  }

  /** Drops the value, and resets the counter, of that key. */
  async delete(key: CacheKey): Promise<void> {
    await this.#engine.delete(await this.#key(key))
  }

  /** Counts one hit, or `by` many. The first starts a window of `per` seconds, after which the count begins again. */
  async count(key: CacheKey, { per, by = 1 }: { readonly per: number; readonly by?: number }): Promise<Count> {
    return this.#engine.store.increment(await this.#key(key), positiveOption('per', per), by)
  }

  async #key(key: CacheKey): Promise<string> {
    const parts = JSON.stringify([key].flat(), keyPart)
    return createHash('sha256')
      .update(JSON.stringify([await this.#audience(), parts]))
      .digest('base64url')
  }
}
