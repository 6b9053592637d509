import { channel } from 'node:diagnostics_channel'
import { Forbidden, TooManyRequests } from '../../core/errors.ts'
import { reasonsFor } from '../../core/explanation.ts'
import { ViewNode } from '../../view/node.ts'
import type { Component } from '../context.ts'
import { htmlReply } from '../replies/html.ts'
import { pathInApp } from '../replies/redirect.ts'
import { jsonReply, type Reply } from '../replies/reply.ts'
import type { RequestContext } from '../request-context.ts'
import { maskedPath } from '../request-log.ts'
import { describeError, type ErrorPageProps, statusOf } from './describe.ts'
import { ErrorPage } from './error-page.tsx'
import { runErrorHandlers } from './handlers.ts'

const faults = channel('purlin:error')

/** Turns whatever was thrown into what the visitor gets, and logs it if the fault is the server's. */
export async function errorReply(ctx: RequestContext, thrown: unknown): Promise<Reply> {
  const [handled, errors] = await runErrorHandlers(ctx, thrown)
  const [error] = errors
  let status = handled?.status ?? statusOf(error)
  // A handler that breaks must not hide the error that it was given.
  if (status >= 500) for (const one of errors) if (one === error || statusOf(one) >= 500) reportFault(ctx, one)
  if (handled) return handled
  const reasons = ctx.app.mode === 'development' ? await explained(ctx, error) : []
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

  const isDebug = status >= 500 && ctx.app.mode !== 'production'
  const debugPage = isDebug ? new ViewNode((await import('./debug-page.tsx')).DebugPage, { error }) : undefined
  const reply = await describedReply(ctx, { ...describeError(ctx, error, status), reasons }, debugPage)
  if (error instanceof TooManyRequests) reply.header('retry-after', String(error.retryAfter))
  return reply
}

export async function describedReply(
  ctx: RequestContext,
  description: ErrorPageProps,
  debugPage?: ViewNode,
): Promise<Reply> {
  const reply = ctx.wantsJson ? problemReply(description) : await pageReply(ctx, description, debugPage)
  // Saving a session that could not be loaded would turn a 404 into a 500.
  if (description.status < 500) {
    await ctx.used.session?.catch(() => {
      ctx.used.session = undefined
    })
  }
  if (description.requestId) reply.header('x-request-id', description.requestId)
  return reply.header('cache-control', 'no-store')
}

function reportFault(ctx: RequestContext, error: unknown): void {
  // The query is left out, because it can hold tokens.
  ctx.log.error({ category: 'http', err: error, method: ctx.method, path: maskedPath(ctx) }, 'A request failed.')
  if (faults.hasSubscribers) faults.publish({ error, ctx })
  ctx.site.errorMail.report(error, ctx)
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

async function pageReply(ctx: RequestContext, description: ErrorPageProps, debugPage?: ViewNode): Promise<Reply> {
  const { errorPage, errorFiles } = ctx.site
  const options = { status: description.status, layout: false } as const
  const file = () => (debugPage ? undefined : errorFiles.replyFor(ctx, description))
  const view = (page: Component<ErrorPageProps>) => debugPage ?? new ViewNode(page, { ...description })
  try {
    return (!errorPage && file()) || (await htmlReply(ctx, view(errorPage ?? ErrorPage), options))
  } catch (err) {
    ctx.log.error({ category: 'http', err }, 'The error page failed too, so a plain one was shown.')
    // With none of the app's components, not even its heads: one of them may be what is failing.
    return file() ?? htmlReply(ctx, view(ErrorPage), options, { heads: [], banners: [] })
  }
}
