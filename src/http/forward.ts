import { PurlinError } from '../core/errors.ts'
import type { PathValues } from '../core/url-values.ts'
import type { Filter } from './filter.ts'
import { runPipeline } from './pipeline.ts'
import type { Reply } from './replies/reply.ts'
import type { RequestContext } from './request-context.ts'
import type { Endpoint } from './routing/endpoint.ts'
import { refuseCrossSite } from './security/csrf.ts'

const MOST_FORWARDS = 10

export async function forward(ctx: RequestContext, route: string, values: PathValues = {}): Promise<Reply> {
  const target = ctx.site.router.named(route, ctx.method, ctx.route?.module)
  if (target.info.method !== 'GET') {
    // Otherwise a link, or a route that is exempt from the check, would be a way to write from another site.
    if (ctx.method === 'GET' || ctx.method === 'HEAD') {
      throw new PurlinError(
        'unsafe_forward',
        `A ${ctx.method} request cannot be forwarded to "${route}", which writes.`,
        {
          fix: 'Forward to a route that has a GET handler.',
        },
      )
    }
    refuseCrossSite(ctx, target)
  }
  const all = { ...ctx.pathTexts, ...values }
  const params = Object.fromEntries(target.pattern.params.map(({ name }) => [name, target.pattern.valueIn(all, name)]))
  // Any other filter may have judged the request by parameters that have now changed, so it runs again.
  return visit(ctx, target, params, (filter) => ctx.site.filters.includes(filter) && ctx.entered.includes(filter))
}

export async function rerender(ctx: RequestContext, status: number): Promise<Reply> {
  const own = ctx.endpoint && ctx.site.router.formOf(ctx.endpoint)
  // A route without a page may have been forwarded a form from the page that shows it.
  const target = own ?? ctx.addressed?.get('GET')
  if (!target) {
    throw new PurlinError('nothing_to_rerender', `${ctx.route?.path ?? ctx.path} has no page to show again.`, {
      fix: 'Give the route a get handler, or return a view yourself.',
    })
  }
  const matched = ctx.request.params as Readonly<Record<string, string>>
  const texts = own
    ? ctx.pathTexts
    : Object.fromEntries(target.pattern.params.map(({ name, key }) => [name, matched[key] ?? '']))
  const reply = await visit(ctx, target, texts, (filter) => ctx.entered.includes(filter))
  if (reply.status === 200) reply.status = status
  return reply
}

async function visit(
  ctx: RequestContext,
  target: Endpoint,
  pathTexts: Readonly<Record<string, string>>,
  hasRun: (filter: Filter) => boolean,
): Promise<Reply> {
  if (ctx.forwards >= MOST_FORWARDS) {
    throw new PurlinError(
      'forward_loop',
      `A request was forwarded ${MOST_FORWARDS} times, last to ${target.info.path}.`,
      {
        fix: 'Look for routes that forward to each other.',
      },
    )
  }
  const left = { endpoint: ctx.endpoint, pathTexts: ctx.pathTexts, params: ctx.params, query: ctx.query }
  const enteredBefore = ctx.entered.length
  const filters = target.filters.filter((filter) => !hasRun(filter))
  ctx.forwards++
  ctx.moveTo(target, pathTexts)
  try {
    return await runPipeline(ctx, filters, target.handler)
  } finally {
    ctx.forwards--
    ctx.entered.length = enteredBefore
    Object.assign(ctx, left)
  }
}
