import { countOption, refuseUnknownOptions } from '../core/options.ts'
import type { Context } from '../http/context.ts'
import type { PageOf, PageOptions } from '../model/paging/listing.ts'

export interface PaginateOptions {
  /** Rows on a page, unless the visitor chooses. Default: the first of `sizes`, or else 25. */
  readonly size?: number | undefined
  /** The sizes that the visitor may choose from. */
  readonly sizes?: readonly number[] | undefined
  /** The URL parameter of the page's number. Default: `page`. */
  readonly parameter?: string | undefined
  /** That of its size. Default: `size`, or the other one's name with `Size` after it. */
  readonly sizeParameter?: string | undefined
  /** Stops counting here, or just past the page that is asked for, so that a huge table costs no more. It needs a model's query. */
  readonly countUpTo?: number | undefined
}

/** One page of rows, and all that `<Pager>` takes. */
export interface Paginated<R> extends PageOf<R> {
  readonly number: number
  readonly size: number
  readonly sizes: readonly number[]
  readonly parameter: string
  readonly sizeParameter: string
  /** Whether there are more rows than `total`, which were not counted. */
  readonly more: boolean
}

interface Window<R> {
  limit(count: number): Window<R>
  offset(count: number): Window<R>
  count(): Promise<number>
  all(): Promise<R[]>
}

type Pageable<R> = { page(options: PageOptions): Promise<PageOf<R>> }

const LAST_NUMBER = 1_000_000

export function sizeParameterOf(parameter: string): string {
  return parameter === 'page' ? 'size' : `${parameter}Size`
}

async function capped<R>(rows: Window<R>, asked: number, size: number, cap: number) {
  const most = Math.max(cap, asked * size)
  const counted = await rows.limit(most + 1).count()
  const pages = Math.ceil(counted / size)
  const number = Math.max(1, Math.min(asked, pages))
  const window = rows.limit(size).offset((number - 1) * size)
  // To find nothing, the count has read the whole table already.
  const items = counted === 0 ? [] : await window.all()
  return { items, total: Math.min(counted, most), pages, number, more: counted > most }
}

async function exact<R>(rows: Pageable<R>, asked: number, size: number) {
  const page = await rows.page({ number: asked, size })
  const number = Math.max(1, Math.min(asked, page.pages))
  return { ...(number === asked ? page : await rows.page({ number, size })), number, more: false }
}

/**
 * The page that the URL asks for. What is no number gives the first, and a number past the end gives the last.
 *
 * @example const page = await paginate(ctx, ctx.db(Ticket).orderBy('-id'), { sizes: [25, 100] })
 */
export async function paginate<R>(
  ctx: Context,
  rows: Pageable<R>,
  options: PaginateOptions = {},
): Promise<Paginated<R>> {
  refuseUnknownOptions('paginate()', options, ['size', 'sizes', 'parameter', 'sizeParameter', 'countUpTo'])
  const { sizes = [], parameter = 'page', sizeParameter = sizeParameterOf(parameter), countUpTo } = options
  const chosen = sizes.find((allowed) => String(allowed) === ctx.searchParams.get(sizeParameter))
  const size = chosen ?? options.size ?? sizes[0] ?? 25
  const written = ctx.searchParams.get(parameter)?.trim() ?? ''
  const asked = /^\d+$/.test(written) ? Math.min(Math.max(Number(written), 1), LAST_NUMBER) : 1
  const page =
    countUpTo !== undefined && 'limit' in rows
      ? await capped(rows as unknown as Window<R>, asked, size, countOption('countUpTo', countUpTo))
      : await exact(rows, asked, size)
  return { ...page, size, sizes, parameter, sizeParameter }
}
