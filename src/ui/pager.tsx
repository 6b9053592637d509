import type { Context } from '../http/context.ts'
import type { Child } from '../view/node.ts'

export interface PagerProps {
  /** The page being shown, counted from 1. */
  readonly number: number
  readonly pages: number
  /** The URL parameter that holds the number. Default: `page`. */
  readonly parameter?: string
}

/** The ends and the neighbours. A gap of one page would be as wide as the page, so that is shown instead. */
function numbersAround(current: number, pages: number): number[] {
  const near = [1, current - 1, current, current + 1, pages]
  const fillers = [current === 4 ? 2 : 0, current === pages - 3 ? pages - 1 : 0]
  return [...new Set([...near, ...fillers])].filter((number) => number >= 1 && number <= pages).sort((a, b) => a - b)
}

/** Links to the pages of a list. They keep the rest of the query. */
export function Pager({ number, pages, parameter = 'page' }: PagerProps, ctx: Context): Child {
  if (pages === 0 || (pages === 1 && number === 1)) return null
  const hrefOf = (page: number): string => {
    const query = new URLSearchParams(ctx.searchParams)
    query.set(parameter, String(page))
    return `?${query}`
  }
  const numbers = numbersAround(Math.min(number, pages), pages)
  return (
    <nav class="pager" aria-label={ctx.t('Pages')}>
      {number > 1 && (
        <a href={hrefOf(Math.min(number - 1, pages))} rel="prev">
          {ctx.t('Previous')}
        </a>
      )}
      {numbers.map((page, at) => [
        page - (numbers[at - 1] ?? 0) > 1 && <span aria-hidden="true">…</span>,
        <a href={hrefOf(page)} aria-current={page === number ? 'page' : undefined}>
          {page}
        </a>,
      ])}
      {number < pages && (
        <a href={hrefOf(number + 1)} rel="next">
          {ctx.t('Next')}
        </a>
      )}
    </nav>
  )
}
