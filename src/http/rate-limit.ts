import { isIPv6 } from 'node:net'
import type { Awaitable } from '../core/awaitable.ts'
import { TooManyRequests } from '../core/errors.ts'
import { countOption, positiveOption, refuseUnknownOptions } from '../core/options.ts'
import type { Context } from './context.ts'
import type { Filter } from './filter.ts'
import type { RequestContext } from './request-context.ts'

export interface RateLimitOptions extends Pick<Filter, 'only' | 'except'> {
  /** The most requests in one window. */
  readonly limit: number
  /** The window in seconds. It starts with the first request. */
  readonly per: number
  /** Who has an allowance of their own. `user` counts guests by address, and null exempts a request. Default: `ip`. */
  readonly by?: 'ip' | 'user' | ((ctx: Context) => Awaitable<string | number | null>)
}

/** One subscriber has a whole /64 of IPv6, so its addresses count as one. */
export function networkOf(ip: string): string {
  const address = ip.replace(/^::ffff:(?=\d+\.)|%.*/gi, '')
  if (!isIPv6(address)) return address
  const [head = [], tail] = new URL(`http://[${address}]`).hostname
    .slice(1, -1)
    .split('::')
    .map((part) => part.match(/\w+/g) ?? [])
  const zeros = tail ? new Array<string>(8 - head.length - tail.length).fill('0') : []
  return [...head, ...zeros, ...(tail ?? [])].slice(0, 4).join(':')
}

/**
 * A filter that answers 429 past a number of requests. All the routes that have the same filter share its allowance.
 *
 * @example filters: [rateLimit({ limit: 10, per: 60, only: ['post'] })]
 */
export function rateLimit(options: RateLimitOptions): Filter {
  refuseUnknownOptions('rateLimit()', options, ['limit', 'per', 'by', 'only', 'except'])
  const { limit, per, by = 'ip', ...actions } = options
  countOption('limit', limit)
  positiveOption('per', per)
  if (typeof by !== 'function') refuseUnknownOptions('"by" of rateLimit()', { [by]: true }, ['ip', 'user'])

  async function keyOf(ctx: Context): Promise<string | number | null> {
    if (typeof by === 'function') return by(ctx)
    return (by === 'user' && (await ctx.visitor())?.id) || networkOf(ctx.ip)
  }

  const filter: Filter = {
    ...actions,
    name: 'rate limit',
    async before(ctx) {
      const key = await keyOf(ctx)
      if (key === null) return
      // Its place among the routes names it alike in every process.
      const place = (ctx as RequestContext).site.router.placeOf(filter) ?? ctx.route?.path ?? ''
      const { count, resetsIn } = await ctx.app.cache.count(['purlin.rate', place, limit, per, key], { per })
      if (count > limit) throw new TooManyRequests(resetsIn)
    },
  }
  return filter
}
