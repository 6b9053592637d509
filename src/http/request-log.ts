import type { ServerResponse } from 'node:http'
import { finished } from 'node:stream'
import { MASK } from '../core/logging/mask.ts'
import type { RequestContext } from './request-context.ts'

/** The path, without any parameter whose name says that it is secret. */
export function maskedPath(ctx: RequestContext): string {
  const { masker } = ctx.site.log
  const pattern = ctx.route?.path
  if (!pattern || !Object.keys(ctx.pathTexts).some((name) => masker.isSecret(name))) return ctx.path
  return pattern.replace(/[:*](\w+)/g, (_, name: string) =>
    masker.isSecret(name) ? MASK : encodeURIComponent(ctx.pathTexts[name] ?? ''),
  )
}

/** What the full log and an error mail say of a request. It asks nothing of the database. */
export function describeRequest(ctx: RequestContext): Record<string, unknown> {
  return ctx.site.log.masker.value({
    method: ctx.method,
    path: maskedPath(ctx),
    query: /\?.*/s.exec(ctx.href)?.[0],
    route: ctx.route?.path,
    ip: ctx.ip,
    userId: ctx.used.user?.id,
    headers: ctx.headers,
  })
}

/** Writes a line once the reply has gone, or the client has. */
export function logRequest(ctx: RequestContext, response: ServerResponse): void {
  const started = performance.now()
  // Once the connection has closed, the address can no longer be read.
  const ip = ctx.site.log.requests === 'full' ? ctx.ip : undefined
  response.setHeader('x-request-id', ctx.id)
  finished(response, (failure) => {
    const line = {
      category: 'request',
      requestId: ctx.id,
      ...(ctx.site.log.requests === 'full'
        ? { ...describeRequest(ctx), ip }
        : { method: ctx.method, path: maskedPath(ctx) }),
      status: response.headersSent ? response.statusCode : undefined,
      milliseconds: Math.round((performance.now() - started) * 10) / 10,
    }
    ctx.app.logger.info(line, failure ? 'request broken off' : 'request')
  })
}
