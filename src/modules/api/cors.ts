import type { Context } from '../../http/context.ts'
import type { FastifySetup } from '../../http/server.ts'
import type { CorsOptions } from './options.ts'

const READ_HEADERS = ['authorization', 'content-type', 'if-match', 'if-none-match']
const SENT_HEADERS = 'etag, location, retry-after, www-authenticate, x-request-id'
/** As long as Chromium keeps the answer to a preflight. */
const PREFLIGHT_SECONDS = 7200

function isAllowed({ origins }: CorsOptions, origin: string | undefined): origin is string {
  return origin !== undefined && (origins === '*' || origins.includes(origin))
}

/** A hook and not a filter, so that a page can also read a refusal that comes before the filters. */
export function corsHook(cors: CorsOptions, shapes: ReadonlySet<string>): FastifySetup {
  return (fastify) =>
    fastify.addHook('onRequest', ({ headers, method, routeOptions }, reply, done) => {
      if (!shapes.has(routeOptions.url ?? '')) return done()
      const { origin } = headers
      reply.header('vary', 'Origin')
      if (!isAllowed(cors, origin)) return done()
      reply.header('access-control-allow-origin', cors.origins === '*' ? '*' : origin)
      if (cors.credentials) reply.header('access-control-allow-credentials', 'true')
      if (method !== 'OPTIONS' || !headers['access-control-request-method']) {
        reply.header('access-control-expose-headers', SENT_HEADERS)
        return done()
      }
      reply
        .header('access-control-allow-methods', 'GET, POST, PUT, PATCH, DELETE')
        .header('access-control-allow-headers', [...READ_HEADERS, ...(cors.headers ?? [])].join(', '))
        .header('access-control-max-age', PREFLIGHT_SECONDS)
        .code(204)
        .send()
    })
}

/** Whether a write has to come from this site. */
export function needsSameSite(cors: CorsOptions, { headers, body, method, searchParams }: Context): boolean {
  if (!isAllowed(cors, headers.origin)) return true
  if (cors.credentials) return false
  // After a preflight that allowed no credentials, a browser sends nothing that could lend the visitor's rights.
  const isOwnMethod = method !== 'POST' && !body.isForm && !searchParams.has('_method')
  const hadPreflight = body.isJson || isOwnMethod || /^bearer /i.test(headers.authorization ?? '')
  return headers.cookie !== undefined || !hadPreflight
}
