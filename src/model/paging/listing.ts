import { refuseUnknownOptions } from '../../core/options.ts'
import { invalidQuery } from '../query/condition.ts'
import { type Cursor, readCursor, writeCursor } from './cursor.ts'

const USUAL_PAGE_SIZE = 25
const LARGEST_PAGE = 10_000

export interface PageOptions {
  /** Counted from 1. A page past the end is empty. */
  readonly number?: number | undefined
  /** Default: 25. At most 10,000. */
  readonly size?: number | undefined
}

/** What `page()` gives: the rows of one numbered page. */
export interface PageOf<R> {
  readonly items: R[]
  /** The rows on all pages together. */
  readonly total: number
  readonly pages: number
}

export interface CursorPageOptions {
  /** `next` or `previous` of an earlier page. Without it, the first page. */
  readonly cursor?: string | null | undefined
  readonly size?: number | undefined
}

/** What `cursorPage()` gives: some rows, and the cursors of the pages beside them. */
export interface CursorPageOf<R> {
  readonly items: R[]
  /** Safe in a URL. Null at the end. */
  readonly next: string | null
  readonly previous: string | null
}

/** Rows found from a cursor, nearest first, each with the values that it is sorted by. */
export interface Sought<R> {
  readonly rows: R[]
  readonly positions: readonly (readonly unknown[])[]
}

export function wholeNumberOf(subject: string, value: number, least: number, most = 2 ** 40): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value
  const shown = typeof value === 'string' ? `the text ${JSON.stringify(value)}` : String(value)
  throw invalidQuery(`${subject} cannot be ${shown}.`, `Give a whole number from ${least} to ${most}.`)
}

/** Other libraries take a filter here. In the console nothing checks types, and one left unread would widen the query. */
export function refuseArguments(method: string, surplus: readonly unknown[]): void {
  if (surplus.length === 0) return
  throw invalidQuery(
    `${method}() was given an argument that it does not take.`,
    'A filter goes into where(), before it.',
  )
}

/** Rows in an order, which can be read whole, by page, by cursor or as a stream. */
export abstract class Listing<R> {
  /** Reads `limit` rows, or all, after the first `offset`. */
  protected abstract slice(offset: number, limit: number | undefined): Promise<R[]>
  protected abstract seek(cursor: Cursor | undefined, limit: number): Promise<Sought<R>>
  /** Names the order, so that a cursor from another one is refused. */
  protected abstract get orderName(): string

  /** How many rows there are. */
  abstract count(): Promise<number>

  /**
   * Reads any number of rows in constant memory.
   *
   * @example for await (const ticket of db(Ticket).stream()) write(ticket)
   */
  abstract stream(): AsyncGenerator<R, void, undefined>

  /** Every row, as an array. */
  async all(...none: []): Promise<R[]> {
    refuseArguments('all', none)
    // Awaited, so that the stack of an error leads to the caller.
    return await this.slice(0, undefined)
  }

  /** The first row, if there is any. */
  async first(...none: []): Promise<R | undefined> {
    refuseArguments('first', none)
    return (await this.slice(0, 1))[0]
  }

  /** One numbered page, and how many there are. */
  async page(options: PageOptions = {}): Promise<PageOf<R>> {
    refuseUnknownOptions('page()', options, ['number', 'size'])
    const { number = 1, size = USUAL_PAGE_SIZE } = options
    wholeNumberOf('The size of a page', size, 1, LARGEST_PAGE)
    const before = (wholeNumberOf('The number of a page', number, 1, Number.MAX_SAFE_INTEGER) - 1) * size
    const items = await this.slice(Math.min(before, 2 ** 40), size)
    const isLast = items.length < size && (items.length > 0 || number === 1)
    const total = isLast ? before + items.length : await this.count()
    return { items, total, pages: Math.ceil(total / size) }
  }

  /** One page from a cursor. It is as quick far in as at the start, and rows that come or go meanwhile shift nothing. */
  async cursorPage(options: CursorPageOptions = {}): Promise<CursorPageOf<R>> {
    refuseUnknownOptions('cursorPage()', options, ['cursor', 'size'])
    const { cursor: text, size = USUAL_PAGE_SIZE } = options
    wholeNumberOf('The size of a page', size, 1, LARGEST_PAGE)
    const cursor = text ? readCursor(text, this.orderName) : undefined
    const backwards = cursor?.backwards ?? false
    const { rows, positions } = await this.seek(cursor, size + 1)
    const items = rows.slice(0, size)
    const write = (values: readonly unknown[] | undefined, direction: boolean): string | null =>
      values ? writeCursor({ values, backwards: direction }, this.orderName) : null
    const onwards = write(rows.length > size ? positions[size - 1] : undefined, backwards)
    const back = write(cursor && positions[0], !backwards)
    return backwards
      ? { items: items.reverse(), next: back, previous: onwards }
      : { items, next: onwards, previous: back }
  }
}

/** A query's own limit and offset. */
export interface Window {
  readonly limit: number | undefined
  readonly offset: number
}

/** A part of the rows that a window lets through. */
export function within(window: Window, offset: number, limit: number | undefined): Window {
  const left = window.limit === undefined ? undefined : Math.max(0, window.limit - offset)
  return { offset: window.offset + offset, limit: left === undefined ? limit : Math.min(left, limit ?? left) }
}

export function countWithin({ limit, offset }: Window, total: number): number {
  return Math.min(Math.max(0, total - offset), limit ?? total)
}

export function refuseWindow({ limit, offset }: Window): void {
  if (limit === undefined && offset === 0) return
  throw invalidQuery('A query with a limit or an offset cannot be paged by cursor.', 'Remove them, or use page().')
}
