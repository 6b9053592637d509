import type { IncomingMessage } from 'node:http'
import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { PurlinError } from '../core/errors.ts'
import { errorReply } from './errors/error-reply.ts'
import { overloadedReply } from './overload.ts'
import { dispatchOf } from './placed-dispatch.ts'
import { RequestContext } from './request-context.ts'
import { hrefOf } from './request-facts.ts'
import { logRequest } from './request-log.ts'
import type { Methods } from './routing/router.ts'
import { send } from './send.ts'
import type { Site } from './services.ts'

/** Gets the Fastify instance before any route is added, to register plugins and hooks on it. */
export type FastifySetup = (fastify: FastifyInstance) => unknown

export interface ServerOptions {
  readonly trustProxy: boolean | readonly string[]
  /** Seconds that a request may take to arrive. */
  readonly requestTimeout: number
  readonly setups: readonly FastifySetup[]
}

const LONGEST_PARAMETER = 2000
/** Node takes a whole number of 32 bits. */
const LONGEST_TIMEOUT_MS = 2 ** 31 - 1

export async function createServer(site: Site, options: ServerOptions): Promise<FastifyInstance> {
  const { trustProxy, setups } = options
  const logsRequests = site.log.requests !== 'off'
  const fail = (error: FastifyError, request: FastifyRequest, out: FastifyReply) => {
    const ctx = new RequestContext(site, request)
    // A stream that fails before its first byte comes here too, and is being logged already.
    if (logsRequests && !out.raw.hasHeader('x-request-id')) logRequest(ctx, out.raw)
    send(ctx, errorReply(ctx, fromFastify(error)), out)
  }
  const dispatch = dispatchOf(site)
  const answer = (methods?: Methods) => (request: FastifyRequest, out: FastifyReply) => {
    const ctx = new RequestContext(site, request)
    if (logsRequests) logRequest(ctx, out.raw)
    send(ctx, site.load.admits() ? dispatch(ctx, methods) : overloadedReply(ctx), out)
  }

  const { base, languageUrls } = site
  const requestTimeout = Math.min(Math.ceil(options.requestTimeout * 1000), LONGEST_TIMEOUT_MS)
  const { fastify } = await import('fastify')
  const server = fastify({
    trustProxy: typeof trustProxy === 'boolean' ? trustProxy : [...trustProxy],
    bodyLimit: site.bodyLimit,
    requestTimeout,
    // Fastify sets it only once the server is made, too late for Node to keep the headers' 60 s within it.
    http: { requestTimeout, connectionsCheckingInterval: Math.min(Math.ceil(requestTimeout / 10), 30_000) },
    // Fastify's own 503 is JSON whoever asks, and closing waits for these requests anyway.
    return503OnClosing: false,
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: LONGEST_PARAMETER },
    frameworkErrors: fail,
    ...((base || languageUrls?.place === 'prefix') && {
      rewriteUrl({ url = '/' }: IncomingMessage) {
        const href = base?.remove(hrefOf(url)) ?? url
        return languageUrls?.withoutPrefix(href) ?? href
      },
    }),
  })
  server.setErrorHandler(fail)
  server.addHook('onListen', async () => site.load.start()).addHook('onClose', async () => site.load.stop())
  for (const setup of setups) await setup(server)

  // Inside a plugin, so that routes added straight to Fastify keep its body parsers.
  await server.register(async (scope) => {
    scope.removeAllContentTypeParsers()
    scope.addContentTypeParser('*', (_request, _body, done) => done(null))
    for (const [shape, methods] of site.router.byShape) scope.all(shape, answer(methods))
    scope.setNotFoundHandler(answer())
  })
  await server.ready()
  return server
}

/** Fastify and its plugins mark the client's mistakes with a `statusCode`. */
function fromFastify(error: FastifyError): unknown {
  const status = error.statusCode ?? 500
  if (error instanceof PurlinError || status < 400 || status >= 500) return error
  return new PurlinError('bad_request', error.message, { status, cause: error })
}
