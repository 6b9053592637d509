import type { Awaitable } from '../core/awaitable.ts'
import { NotFound } from '../core/errors.ts'
import { bodyTooLarge } from './body.ts'
import type { Context, Handler } from './context.ts'
import { errorReply } from './errors/error-reply.ts'
import { methodNotAllowed } from './errors/refusals.ts'
import { appliesTo } from './filter.ts'
import { behindMaintenance } from './maintenance.ts'
import { runPipeline } from './pipeline.ts'
import { Reply } from './replies/reply.ts'
import type { RequestContext } from './request-context.ts'
import type { Endpoint } from './routing/endpoint.ts'
import type { Methods } from './routing/router.ts'
import { refuseCrossSite } from './security/csrf.ts'
import { looksLikeFile } from './static-files.ts'

const OVERRIDES = ['PUT', 'PATCH', 'DELETE']

/** Finds who answers a request. `methods` are the endpoints of the path that matched, if one did. */
export function dispatch(ctx: RequestContext, methods: Methods | undefined): Awaitable<Reply> {
  if (ctx.method !== 'GET' && ctx.method !== 'HEAD') {
    return dispatchWrite(ctx, methods).catch((error) => errorReply(ctx, error))
  }
  const endpoint = methods?.get('GET')
  if (endpoint && (endpoint.pattern.params.length === 0 || !looksLikeFile(ctx.path))) return enter(ctx, endpoint)

  return ctx.site.staticFiles.find(ctx.request.raw, ctx.path).then(
    (file) => file ?? (endpoint ? enter(ctx, endpoint) : unmatched(ctx, methods)),
    (error) => errorReply(ctx, error),
  )
}

async function dispatchWrite(ctx: RequestContext, methods: Methods | undefined): Promise<Reply> {
  ctx.addressed = methods
  if (methods && ctx.method === 'POST') await overrideMethod(ctx, methods)
  const endpoint = methods?.get(ctx.method)
  if (!endpoint) return unmatched(ctx, methods)

  ctx.endpoint = endpoint
  refuseCrossSite(ctx, endpoint)
  refuseLargeBody(ctx)
  return enter(ctx, endpoint)
}

/** HTML forms can only POST, so `_method` in the query or the form stands for the other writes. */
async function overrideMethod(ctx: RequestContext, methods: Methods): Promise<void> {
  let wanted = ctx.searchParams.get('_method')
  if (wanted === null && ctx.body.isForm && OVERRIDES.some((method) => methods.has(method))) {
    // Which endpoint it is for is not known yet, so the form may be as large as any of them allows.
    const limitOf = ({ bodyLimit }: Endpoint) => bodyLimit ?? ctx.site.bodyLimit
    ctx.endpoint = [...methods.values()].reduce((most, next) => (limitOf(next) > limitOf(most) ? next : most))
    refuseLargeBody(ctx)
    wanted = (await ctx.body.peek()).get('_method')
    ctx.endpoint = undefined
  }
  if (wanted && OVERRIDES.includes(wanted.toUpperCase())) ctx.method = wanted.toUpperCase()
}

function refuseLargeBody(ctx: RequestContext): void {
  const size = Number(ctx.headers['content-length'] ?? ctx.used.body?.received)
  // How much a form's files may add is known only to whoever reads it.
  if (size > ctx.bodyLimit && !ctx.body.isMultipart) throw bodyTooLarge(ctx.bodyLimit)
}

function enter(ctx: RequestContext, endpoint: Endpoint): Awaitable<Reply> {
  const matched = ctx.request.params as Readonly<Record<string, string | undefined>>
  const params: Record<string, string> = {}
  for (const { name, key } of endpoint.pattern.params) {
    const value = matched[key]
    if (!value) return unmatched(ctx, undefined)
    params[name] = value
  }
  ctx.moveTo(endpoint, params)
  return runPipeline(ctx, behindMaintenance(ctx, endpoint.filters), endpoint.handler)
}

/** The app's own filters still run, so that they can redirect an old address or answer a preflight. */
function unmatched(ctx: RequestContext, methods: Methods | undefined): Awaitable<Reply> {
  const method = ctx.method === 'HEAD' ? 'get' : ctx.method.toLowerCase()
  ctx.jsonErrors = methods !== undefined && [...methods.values()].every(({ jsonErrors }) => jsonErrors)
  const filters = ctx.site.filters.filter((filter) => appliesTo(filter, [method]))
  return runPipeline(ctx, behindMaintenance(ctx, filters), methods ? otherMethod(ctx, methods) : notFound)
}

function notFound(ctx: Context): Reply {
  // Browsers ask for it unbidden, and log an error on every page of a site that has none.
  if (ctx.path === '/favicon.ico') return new Reply(null, undefined, { status: 204 })
  throw new NotFound()
}

function otherMethod(ctx: RequestContext, methods: Methods): Handler {
  return () => {
    ctx.setHeader('allow', [...methods.keys(), ...(methods.has('GET') ? ['HEAD'] : []), 'OPTIONS'].join(', '))
    if (ctx.method === 'OPTIONS') return new Reply(null, undefined, { status: 204 })
    throw methodNotAllowed()
  }
}
