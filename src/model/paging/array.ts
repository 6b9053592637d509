import { parseSort } from '../query/order.ts'
import type { Sort } from '../query-types.ts'
import { badCursor, type Cursor } from './cursor.ts'
import { Listing, type Sought } from './listing.ts'

type Comparable = string | number | null

/** Texts compare by code point, as they do in the databases. */
export function compare(a: unknown, b: unknown): number {
  if (typeof a === 'string' && typeof b === 'string') return Buffer.compare(Buffer.from(a), Buffer.from(b))
  return (a as NonNullable<Comparable>) < (b as NonNullable<Comparable>) ? -1 : Number((a as number) > (b as number))
}

class ArrayListing<R> extends Listing<R> {
  readonly #sorts: readonly { name: string; descending: boolean }[]
  readonly #entries: readonly { item: R; position: readonly unknown[] }[]
  protected readonly orderName: string

  constructor(items: readonly R[], sorts: readonly string[]) {
    super()
    this.orderName = sorts.join()
    this.#sorts = sorts.map(parseSort)
    const valuesOf = (item: R): unknown[] =>
      this.#sorts.map(({ name }) => (item as Record<string, unknown>)[name] ?? null)
    // Ties are told apart by their rank among themselves, which other items' coming and going does not change.
    const sorted = items
      .map((item) => ({ item, position: valuesOf(item) }))
      .sort((a, b) => this.#compare(a.position, b.position))
    let rank = 0
    this.#entries = sorted.map(({ item, position }, at) => {
      const before = sorted[at - 1]
      rank = before && this.#compare(before.position, position) === 0 ? rank + 1 : 0
      return { item, position: [...position, rank] }
    })
  }

  async count(): Promise<number> {
    return this.#entries.length
  }

  async *stream(): AsyncGenerator<R, void, undefined> {
    for (const { item } of this.#entries) yield item
  }

  protected async slice(offset: number, limit = Infinity): Promise<R[]> {
    return this.#entries.slice(offset, offset + limit).map(({ item }) => item)
  }

  protected async seek(cursor: Cursor | undefined, limit: number): Promise<Sought<R>> {
    if (cursor && cursor.values.length !== this.#sorts.length + 1) throw badCursor()
    const side = cursor?.backwards ? -1 : 1
    const beyond = this.#entries.filter(({ position }) => !cursor || this.#compare(position, cursor.values) * side > 0)
    const found = (cursor?.backwards ? beyond.reverse() : beyond).slice(0, limit)
    return { rows: found.map(({ item }) => item), positions: found.map(({ position }) => position) }
  }

  #compare(first: readonly unknown[], second: readonly unknown[]): number {
    for (const [at, a] of first.entries()) {
      const b = second[at]
      const order =
        a === null || b === null
          ? Number(a === null) - Number(b === null)
          : compare(a, b) * (this.#sorts[at]?.descending ? -1 : 1)
      if (order !== 0) return order
    }
    return 0
  }
}

/**
 * Lets an array be paged as a query is. Without names to sort by, the items keep their order.
 *
 * @example await listing(files, '-size', 'name').page({ number: 2 })
 */
export function listing<R>(items: readonly R[], ...sorts: Sort<keyof R & string>[]): Listing<R> {
  return new ArrayListing(items, sorts)
}
