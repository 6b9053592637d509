import { Forbidden, TooManyRequests } from '../../core/errors.ts'
import { reasonsFor } from '../../core/explanation.ts'
import { ViewNode } from '../../view/node.ts'
import { htmlReply } from '../replies/html.ts'
import { pathInApp } from '../replies/redirect.ts'
import { jsonReply, type Reply } from '../replies/reply.ts'
import type { RequestContext } from '../request-context.ts'
import { maskedPath } from '../request-log.ts'
import { describeError, type ErrorPageProps, statusOf } from './describe.ts'
import { ErrorPage } from './error-page.tsx'

/** Turns whatever was thrown into what the visitor gets, and logs it if the fault is the server's. */
export async function errorReply(ctx: RequestContext, error: unknown): Promise<Reply> {
  let status = statusOf(error)
  const reasons = ctx.app.mode === 'development' ? await explained(ctx, error) : []
  if (status >= 500) {
    // The query is left out, because it can hold tokens.
    ctx.log.error({ category: 'http', err: error, method: ctx.method, path: maskedPath(ctx) }, 'A request failed.')
  }
  if (error instanceof Forbidden && ctx.site.authenticators.length > 0) {
    try {
      const isGuest = (await ctx.visitor()) === null
      const signInPath = ctx.site.authenticators.find((authenticator) => authenticator.signInPath)?.signInPath
      if (isGuest && ctx.wantsJson) status = 401
      else if (isGuest && signInPath && signInPath !== ctx.path) return toSignIn(ctx, signInPath)
    } catch (failure) {
      if (!(failure instanceof Forbidden)) return errorReply(ctx, failure)
    }
  }

  const description = { ...describeError(ctx, error, status), reasons }
  const reply = ctx.wantsJson ? problemReply(description) : await pageReply(ctx, error, description)
  if (description.requestId) reply.header('x-request-id', description.requestId)
  if (error instanceof TooManyRequests) reply.header('retry-after', String(error.retryAfter))
  return reply.header('cache-control', 'no-store')
}

/** They are logged too, because a guest is sent on to the sign-in page. */
async function explained(ctx: RequestContext, error: unknown): Promise<readonly string[]> {
  const reasons = await reasonsFor(error).catch(() => [])
  if (reasons.length > 0) ctx.log.info({ path: ctx.path }, `Refused: ${reasons.join(' ')}`)
  return reasons
}

function toSignIn(ctx: RequestContext, signInPath: string): Reply {
  // A write cannot be repeated by a redirect, so the visitor returns to the page that they sent it from.
  const { referer = '' } = ctx.headers
  const from = URL.canParse(referer) ? new URL(referer) : undefined
  const isRead = ctx.method === 'GET' || ctx.method === 'HEAD'
  const next = isRead ? ctx.href : from && pathInApp(ctx, from)?.concat(from.search)
  return ctx.redirect(next ? `${signInPath}?${new URLSearchParams({ next })}` : signInPath)
}

/** RFC 9457. */
export function problemReply({ status, code, title, detail, problems, reasons, requestId }: ErrorPageProps): Reply {
  const errors = problems.length > 0 ? problems : undefined
  const problem = {
    type: 'about:blank',
    title,
    status,
    detail,
    code,
    errors,
    requestId,
    ...(reasons.length > 0 && { reasons }),
  }
  return jsonReply(problem, { status }, 'application/problem+json; charset=utf-8')
}

async function pageReply(ctx: RequestContext, error: unknown, description: ErrorPageProps): Promise<Reply> {
  const options = { status: description.status, layout: false } as const
  const isDebug = description.status >= 500 && ctx.app.mode !== 'production'
  const debugPage = isDebug && new ViewNode((await import('./debug-page.tsx')).DebugPage, { error })
  try {
    return await htmlReply(ctx, debugPage || new ViewNode(ctx.site.errorPage ?? ErrorPage, { ...description }), options)
  } catch (err) {
    ctx.log.error({ err }, 'The error page failed too, so the built-in one was shown.')
    // With none of the app's components, not even its heads: one of them may be what is failing.
    return htmlReply(ctx, debugPage || new ViewNode(ErrorPage, { ...description }), options, { heads: [], banners: [] })
  }
}
