import type { Caller } from '../access.ts'
import type { AnyModel } from '../model.ts'
import type { Cursor } from '../paging/cursor.ts'
import { countWithin, Listing, refuseWindow, type Sought, within } from '../paging/listing.ts'
import { parseLookup } from '../query/keys.ts'
import { type Ordering, totalOrder } from '../query/order.ts'
import { Rows, STREAM_BATCH } from '../query/rows.ts'
import { narrowed, type Spec } from '../query/spec.ts'
import { missingRow } from '../refusals.ts'
import type { AnyRow, Lookup } from '../row-types.ts'
import { shardKeyText } from './keys.ts'
import { type Sharding, shardingOf } from './sharding.ts'

const NO_LIMIT = 2 ** 40

/** The rows of one shard, with what they are sorted by. */
class ShardRows<M extends AnyModel, R> extends Rows<M, R> {
  override get orderName(): string {
    return super.orderName
  }

  override seek(cursor: Cursor | undefined, limit: number): Promise<Sought<R>> {
    return super.seek(cursor, limit)
  }
}

/** As the databases sort: texts by code point, decimals by value, and empty values last in both directions. */
function compareValues({ term, descending }: Ordering, one: unknown, other: unknown): number {
  if (one === null || other === null) return Number(one === null) - Number(other === null)
  const [a, b] = [one, other].map((value) => {
    // All of a column's decimals have the same number of places.
    if (term.kind.column.type === 'decimal') return BigInt(String(value).replace('.', ''))
    return typeof value === 'string' ? Buffer.from(value) : value
  }) as [number, number]
  const order =
    (a as unknown) instanceof Uint8Array ? Buffer.compare(a as never, b as never) : Number(a > b) - Number(a < b)
  return descending ? -order : order
}

/** A query's rows on all shards, in its order. Made by `acrossShards()`. */
export class AcrossShards<M extends AnyModel, R> extends Listing<R> {
  readonly #caller: Caller
  readonly #spec: Spec
  readonly #sharding: Sharding
  /** Without the limit and the offset, which hold for all shards together. */
  readonly #rows: ShardRows<M, R>

  /** @internal */
  constructor(caller: Caller, spec: Spec) {
    super()
    // The cache knows a result by its statement, which is the same for every shard.
    this.#caller = { ...caller, cacheFor: 0 }
    this.#spec = spec
    this.#sharding = shardingOf(caller.database)
    this.#rows = new ShardRows(this.#caller, { ...spec, limit: undefined, offset: 0 })
  }

  /** The row with this key, on whichever shard it is. */
  async find(lookup: Lookup<M>): Promise<R | undefined> {
    const { table } = this.#spec
    const spec = { ...narrowed(this.#spec, parseLookup(table, lookup)), limit: undefined, offset: 0 }
    const column = table.shardKey as NonNullable<typeof table.shardKey>
    // Only the key is looked for everywhere. The row is read as any other, so that a view of it can be recorded.
    const caller = { ...this.#caller, isSudo: true, identities: undefined }
    const keys = new Rows<M, AnyRow>(caller, {
      ...spec,
      where: parseLookup(table, lookup),
      selected: [column],
      includes: [],
      counts: [],
    })
    const [owner] = (await this.#sharding.directory.onEachShard(() => keys.all())).flat()
    if (!owner) return (await new AcrossShards<M, R>(this.#caller, spec).all())[0]
    return this.#sharding.cluster.within({ key: shardKeyText(owner[column.name]) }, () => this.#rows.find(lookup))
  }

  /** Like `find`, but throws `NotFound`, which is a 404. */
  async get(lookup: Lookup<M>): Promise<R> {
    const row = await this.find(lookup)
    if (row === undefined) throw missingRow(this.#caller, { table: this.#spec.table, where: false })
    return row
  }

  async count(): Promise<number> {
    const counts = await this.#sharding.directory.onEachShard(() => this.#rows.count())
    return countWithin(
      this.#spec,
      counts.reduce((sum, count) => sum + count),
    )
  }

  /** Page by page, so that a key which moves meanwhile is neither missed nor repeated. */
  async *stream(): AsyncGenerator<R, void, undefined> {
    refuseWindow(this.#spec)
    for (let cursor: Cursor | undefined; ; ) {
      const { rows, positions } = await this.#merged(cursor, STREAM_BATCH)
      yield* rows
      if (rows.length < STREAM_BATCH) return
      cursor = { values: positions.at(-1) ?? [], backwards: false }
    }
  }

  protected get orderName(): string {
    return this.#rows.orderName
  }

  protected async slice(skipped: number, wanted: number | undefined): Promise<R[]> {
    const { offset, limit = NO_LIMIT } = within(this.#spec, skipped, wanted)
    return (await this.#merged(undefined, offset + limit)).rows.slice(offset)
  }

  protected seek(cursor: Cursor | undefined, limit: number): Promise<Sought<R>> {
    refuseWindow(this.#spec)
    return this.#merged(cursor, limit)
  }

  async #merged(cursor: Cursor | undefined, limit: number): Promise<Sought<R>> {
    const order = totalOrder(this.#spec.order, this.#spec.table.key)
    const parts = await this.#sharding.directory.onEachShard(() => this.#rows.seek(cursor, limit))
    const found = parts.flatMap(({ rows, positions }) =>
      rows.map((row, at) => ({ row, position: positions[at] ?? [] })),
    )
    found.sort((one, other) => {
      for (const [at, ordering] of order.entries()) {
        const difference = compareValues(ordering, one.position[at], other.position[at])
        if (difference !== 0) return cursor?.backwards ? -difference : difference
      }
      return 0
    })
    const kept = found.slice(0, limit)
    return { rows: kept.map(({ row }) => row), positions: kept.map(({ position }) => position) }
  }
}
