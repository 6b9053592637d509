import { validateHeaderName, validateHeaderValue } from 'node:http'
import type { Socket } from 'node:net'
import { Readable } from 'node:stream'
import type { FastifyReply } from 'fastify'
import type { Awaitable } from '../core/awaitable.ts'
import { sendCompressed } from './compression.ts'
import { errorReply } from './errors/error-reply.ts'
import { forScript } from './replies/for-script.ts'
import { discardBody, HTML_TYPE, JSON_TYPE, type Reply } from './replies/reply.ts'
import type { RequestContext } from './request-context.ts'
import { maskedPath } from './request-log.ts'

const USUAL_TYPES = [JSON_TYPE, HTML_TYPE]

/** Saves the session if there is one, and hands the reply to Fastify. It never throws or rejects. */
export function send(ctx: RequestContext, answer: Awaitable<Reply>, out: FastifyReply): void {
  if (answer instanceof Promise || ctx.used.session) {
    void sendLater(ctx, answer, out)
    return
  }
  try {
    write(ctx, answer, out)
  } catch (error) {
    void sendFailure(ctx, error, out)
  }
}

async function sendLater(ctx: RequestContext, answer: Awaitable<Reply>, out: FastifyReply): Promise<void> {
  let reply: Reply | undefined
  ctx.site.load.enter(ctx.request.raw)
  try {
    reply = await answer
    // What a failed request did to the session is half done, so it is not kept.
    if (ctx.used.session && reply.status < 500) await (await ctx.used.session).save()
    write(ctx, reply, out)
  } catch (error) {
    if (reply) discardBody(reply)
    await sendFailure(ctx, error, out)
  } finally {
    ctx.site.load.leave(ctx.request.raw)
  }
}

async function sendFailure(ctx: RequestContext, error: unknown, out: FastifyReply): Promise<void> {
  ctx.used.headers = undefined
  try {
    write(ctx, await errorReply(ctx, error), out)
  } catch {
    out.raw.destroy()
    ctx.sent(out.raw)
  }
}

function write(ctx: RequestContext, given: Reply, out: FastifyReply): void {
  const { used, site } = ctx
  const sent = ctx.headers['purlin-script'] ? forScript(given) : given
  const reply = site.base?.inReply(sent) ?? sent
  if (used.headers) checkHeaders(used.headers)
  checkHeaders(reply.headers)
  if (reply.body instanceof Readable) watchStream(ctx, reply, reply.body, out)

  if (out.statusCode !== reply.status) out.code(reply.status)
  out.headers(site.securityHeaders.for(reply.headers['content-type'], used.nonce))
  if (ctx.isHttps) out.headers(site.securityHeaders.overHttps)
  // A reply that depends on who asked must never be served to someone else from a shared cache.
  if (used.cookies || used.user) out.header('cache-control', 'private, no-cache')
  if (used.headers) out.headers(site.base?.inHeaders(used.headers) ?? used.headers)
  out.headers(reply.headers)
  if (used.locale?.varies.size) {
    out.header('vary', [out.getHeader('vary') ?? [], ...used.locale.varies].flat().join(', '))
  }
  // A request that failed must not go on to say "Saved", nor use up messages that it never showed.
  if (reply.status >= 500) used.flashes?.undo()
  if (used.cookies) for (const cookie of used.cookies.outgoing) out.header('set-cookie', cookie)
  // The rest of an oversized body is not worth reading just to keep the connection.
  if (reply.status === 413) out.header('connection', 'close')
  used.body?.drain()
  ctx.sent(out.raw)

  const { body } = reply
  if (ctx.request.method !== 'HEAD') {
    const mayCompress = typeof body === 'string' && site.compressReplies && ctx.headers['accept-encoding']
    if (!mayCompress || !sendCompressed(ctx.headers, body, out)) out.send(body ?? undefined)
    return
  }
  if (typeof body === 'string' || body instanceof Uint8Array) out.header('content-length', Buffer.byteLength(body))
  discardBody(reply)
  out.send()
}

/** Fastify answers a stream's failure with the error page if it still can, and otherwise just hangs up. */
function watchStream(ctx: RequestContext, reply: Reply, stream: Readable, out: FastifyReply): void {
  if (stream.errored) throw stream.errored
  stream.once('error', (err) => {
    if (!out.raw.headersSent) {
      for (const name in reply.headers) out.removeHeader(name)
      return
    }
    ctx.log.error({ category: 'http', err, method: ctx.method, path: maskedPath(ctx) }, 'A reply broke off.')
    // In HTTP/1.0, which some proxies speak, an orderly close would say that the body is complete.
    if (ctx.request.raw.httpVersion === '1.0') reset(ctx.request.socket)
  })
}

function reset(socket: Socket): void {
  try {
    socket.resetAndDestroy()
  } catch {
    // Only plain TCP has a reset.
    socket.destroy()
  }
}

/** Node would refuse a bad header only once the reply is under way, too late for an error page. */
function checkHeaders(headers: Reply['headers']): void {
  for (const name in headers) {
    if (name === 'content-type' && USUAL_TYPES.includes(headers[name] as string)) continue
    validateHeaderName(name)
    validateHeaderValue(name, String(headers[name]))
  }
}
