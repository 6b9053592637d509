import type { Awaitable } from '../core/awaitable.ts'
import { PurlinError } from '../core/errors.ts'
import { isTiming, timeAs } from '../core/timing/timer.ts'
import { RawHtml, ViewNode } from '../view/node.ts'
import type { Handler, Result } from './context.ts'
import { errorReply } from './errors/error-reply.ts'
import type { Filter } from './filter.ts'
import { htmlReply } from './replies/html.ts'
import { discardBody, fromResponse, Reply } from './replies/reply.ts'
import type { RequestContext } from './request-context.ts'

/**
 * Runs a handler inside its filters. An error becomes a reply where it happens, so the filters further out still see
 * it. With no filters and a synchronous handler, no promise is made.
 */
export function runPipeline(
  ctx: RequestContext,
  filters: readonly Filter[],
  handler: Handler<never>,
  depth = 0,
): Awaitable<Reply> {
  const filter = filters[depth]
  const fail = (error: unknown) => errorReply(ctx, error)
  if (filter) return runFilter(ctx, filter, () => runPipeline(ctx, filters, handler, depth + 1)).catch(fail)
  try {
    const result = isTiming() ? timedHandler(ctx, handler) : handler(ctx as never)
    return result instanceof Promise ? result.then((value) => answer(ctx, value), fail) : answer(ctx, result)
  } catch (error) {
    return fail(error)
  }
}

function answer(ctx: RequestContext, result: Result): Awaitable<Reply> {
  try {
    const reply = toReply(ctx, result)
    return reply instanceof Promise ? reply.catch((error) => errorReply(ctx, error)) : reply
  } catch (error) {
    return errorReply(ctx, error)
  }
}

async function runFilter(ctx: RequestContext, filter: Filter, next: () => Awaitable<Reply>): Promise<Reply> {
  ctx.entered.push(filter)
  const refusal = await (filter.before && isTiming() ? timedFilter(ctx, filter) : filter.before?.(ctx))
  if (isAnswer(refusal)) return toReply(ctx, refusal)

  const reply = await next()
  if (!filter.after) return reply
  let kept = reply
  try {
    const replacement = await (isTiming() ? timedFilter(ctx, filter, reply) : filter.after(ctx, reply))
    if (isAnswer(replacement)) kept = await toReply(ctx, replacement)
    return kept
  } catch (error) {
    discardBody(reply)
    throw error
  } finally {
    // A new stream may be reading from the old one; any other body has no more use for it.
    if (kept !== reply && typeof kept.body === 'string') discardBody(reply)
  }
}

function timedHandler(ctx: RequestContext, handler: Handler<never>): Awaitable<Result> {
  const { route } = ctx
  const name = route ? `${route.method} ${route.name ?? route.path}` : '(no route)'
  return timeAs('handler', name, () => handler(ctx as never), { source: route?.source })
}

function timedFilter(ctx: RequestContext, filter: Filter, reply?: Reply): unknown {
  const hook = reply ? 'after' : 'before'
  const own = filter[hook]?.name
  const name = filter.name ?? (own && own !== hook ? own : `#${ctx.entered.indexOf(filter) + 1}`)
  return timeAs('filter', `${name} (${hook})`, () => (reply ? filter.after?.(ctx, reply) : filter.before?.(ctx)))
}

/** Only a reply or a view stops a request, so that `before: () => count++` does not. */
function isAnswer(verdict: unknown): verdict is Result {
  // Whoever returns these most likely means to refuse, so the request must not go on as if nothing was said.
  if (verdict === false || typeof verdict === 'string') {
    throw new PurlinError('invalid_filter_result', `A filter returned a ${typeof verdict}, which is not an answer.`, {
      fix: 'Throw new Forbidden() or return a reply to stop it, and return nothing to go on.',
    })
  }
  return (
    verdict instanceof Reply || verdict instanceof ViewNode || verdict instanceof RawHtml || verdict instanceof Response
  )
}

function toReply(ctx: RequestContext, result: Result): Awaitable<Reply> {
  if (result instanceof Reply) return result
  if (result instanceof ViewNode || result instanceof RawHtml || typeof result === 'string' || Array.isArray(result)) {
    return htmlReply(ctx, result)
  }
  if (result instanceof Response) return fromResponse(result)
  const what = typeof result === 'object' && result !== null ? 'a plain object' : String(result)
  throw new PurlinError('invalid_result', `The handler of ${ctx.route?.method} ${ctx.route?.path} returned ${what}.`, {
    fix: 'Return a view, a Response, or a reply such as ctx.json(value) or ctx.redirect(url).',
  })
}
