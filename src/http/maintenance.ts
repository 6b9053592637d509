import { describeError } from './errors/describe.ts'
import { describedReply } from './errors/error-reply.ts'
import type { Filter } from './filter.ts'
import type { Reply } from './replies/reply.ts'
import type { RequestContext } from './request-context.ts'
import { hashToken } from './session/token-hash.ts'

export const BYPASS_MAINTENANCE = 'maintenance.bypass'
export const KEY_PARAMETER = '_maintenance_token'
const COOKIE = 'purlin_maintenance'

/** Why and how the site is closed. */
export interface Closure {
  readonly message?: string | undefined
  /** In seconds. */
  readonly retryAfter: number
  /** Of the key that lets its holder in. */
  readonly keyHash: string
}

async function answer(ctx: RequestContext, { message, retryAfter, keyHash }: Closure): Promise<Reply | undefined> {
  const fits = (key: string | null | undefined): key is string => Boolean(key) && hashToken(key as string) === keyHash
  const offered = ctx.searchParams.get(KEY_PARAMETER)
  if (fits(offered)) {
    ctx.cookies.set(COOKIE, offered)
    return ctx.redirect('/')
  }
  if (fits(ctx.cookies.get(COOKIE))) return undefined

  const signInPath = ctx.site.authenticators.find((authenticator) => authenticator.signInPath)?.signInPath
  const route = ctx.route?.path
  if (signInPath && (route === signInPath || route?.startsWith(`${signInPath}/`))) return undefined
  // The database may be the very thing that is being worked on.
  const user = await ctx.visitor().catch(() => null)
  if (user?.can(BYPASS_MAINTENANCE)) return undefined

  const reply = await describedReply(ctx, {
    ...describeError(ctx, undefined, 503),
    code: 'maintenance',
    title: ctx.t('Down for maintenance'),
    detail: message ? ctx.t(message) : ctx.t('We are working on the site, and will be back shortly.'),
    requestId: undefined,
    signInUrl: signInPath && ctx.localPath(signInPath),
  })
  return reply.header('retry-after', String(retryAfter))
}

/** The filters of a request. During maintenance, one that keeps visitors out stands before them. */
export function behindMaintenance(ctx: RequestContext, filters: readonly Filter[]): readonly Filter[] {
  const { closure } = ctx.site.maintenance
  return closure ? [gateFor(closure), ...filters] : filters
}

function gateFor(closure: Closure): Filter {
  return { name: 'maintenance', before: (ctx) => answer(ctx as RequestContext, closure) }
}
