import type { Context } from '../http/context.ts'
import type { Child } from '../view/node.ts'
import { Icon } from './icon.tsx'
import { type Paginated, sizeParameterOf } from './paginate.ts'
import { hrefWith } from './urls.ts'

interface PagerLink {
  readonly number: number
  readonly href: string
  readonly current: boolean
}

/** What a pager links to, for markup of your own. */
export interface PagerLinks {
  readonly previous: string | undefined
  readonly next: string | undefined
  /** `null` stands for a gap. */
  readonly numbers: readonly (PagerLink | null)[]
  readonly sizes: readonly PagerLink[]
  /** Such as "26–50 of 312", if the total and the size are known. */
  readonly summary: string | undefined
}

export interface PagerProps extends Partial<Paginated<unknown>> {
  /** The page being shown, counted from 1. */
  readonly number: number
  readonly pages: number
  /** Tells it from another pager on the page, for screen readers. Default: "Pages". */
  readonly label?: string
  readonly render?: (links: PagerLinks) => Child
}

/** The ends and the neighbours. A gap of one page would be as wide as the page, so that is shown instead. */
function numbersAround(current: number, pages: number, hasEnd: boolean): number[] {
  const near = [1, current - 1, current, current + 1, current === 4 ? 2 : 0]
  const end = hasEnd ? [pages, current === pages - 3 ? pages - 1 : 0] : []
  return [...new Set([...near, ...end])].filter((number) => number >= 1 && number <= pages).sort((a, b) => a - b)
}

function linksOf(
  { number, pages, total, size, sizes = [], more = false, ...names }: PagerProps,
  ctx: Context,
): PagerLinks {
  const { parameter = 'page', sizeParameter = sizeParameterOf(parameter) } = names
  const hrefOf = (page: number): string => hrefWith(ctx, { [parameter]: page })
  const shown = pages > 1 || number > 1 ? numbersAround(Math.min(number, pages), pages, !more) : []
  const numbers = shown.flatMap((page, at) => {
    const link = { number: page, href: hrefOf(page), current: page === number }
    return page - (shown[at - 1] ?? 0) > 1 ? [null, link] : [link]
  })
  const first = (number - 1) * (size ?? 0)
  const range = total &&
    size && {
      from: ctx.format.number(first + 1),
      to: ctx.format.number(Math.min(first + size, total)),
      total: ctx.format.number(total) + (more ? '+' : ''),
    }
  // Another size leads to the page that holds the same first row.
  const sized = (other: number): PagerLink => ({
    number: other,
    href: hrefWith(ctx, {
      [sizeParameter]: other,
      [parameter]: first < other ? undefined : Math.floor(first / other) + 1,
    }),
    current: other === size,
  })
  return {
    previous: number > 1 ? hrefOf(Math.min(number - 1, pages)) : undefined,
    next: number < pages ? hrefOf(number + 1) : undefined,
    numbers: more ? [...numbers, null] : numbers,
    sizes: (total ?? Infinity) > Math.min(...sizes) ? sizes.map(sized) : [],
    summary: range ? ctx.t('{from}–{to} of {total}', range) : undefined,
  }
}

/**
 * Links to the pages of a list. They keep the rest of the query.
 *
 * @example <Pager {...(await paginate(ctx, tickets))} />
 */
export function Pager(props: PagerProps, ctx: Context): Child {
  const links = linksOf(props, ctx)
  if (props.render) return props.render(links)
  const { previous, next, numbers, sizes, summary } = links
  if (props.pages === 0 || (numbers.length === 0 && !summary)) return null
  return (
    <nav class="pager" aria-label={props.label ?? ctx.t('Pages')}>
      {summary && <span class="summary">{summary}</span>}
      {sizes.length > 1 && (
        <span class="sizes">
          {ctx.t('Per page')}
          {sizes.map(({ number, href, current }) => (
            <a
              href={href}
              aria-current={current ? 'true' : undefined}
              aria-label={ctx.t('{n} per page', { n: number })}
            >
              {number}
            </a>
          ))}
        </span>
      )}
      <span class="numbers">
        {previous && (
          <a href={previous} rel="prev">
            <Icon name="previous" />
            <span>{ctx.t('Previous')}</span>
          </a>
        )}
        {numbers.map((link) =>
          link ? (
            <a href={link.href} aria-current={link.current ? 'page' : undefined}>
              {link.number}
            </a>
          ) : (
            <span aria-hidden="true">…</span>
          ),
        )}
        {next && (
          <a href={next} rel="next">
            <span>{ctx.t('Next')}</span>
            <Icon name="next" />
          </a>
        )}
      </span>
    </nav>
  )
}
