import type { FastifyInstance } from 'fastify'
import type { InjectOptions } from 'light-my-request'

const WITHOUT_BODY = [204, 205, 304]

/** Passes a standard Request through the whole server without a socket. */
export async function inject(server: FastifyInstance, request: Request, ip: string | undefined): Promise<Response> {
  const url = new URL(request.url)
  const answer = await server.inject({
    method: request.method as InjectOptions['method'],
    url: url.origin + url.pathname + url.search,
    headers: { host: url.host, ...Object.fromEntries(request.headers) },
    payload: request.body ? Buffer.from(await request.arrayBuffer()) : undefined,
    remoteAddress: ip,
  })

  const headers = new Headers()
  for (const [name, values = []] of Object.entries(answer.headers)) {
    for (const value of [values].flat()) headers.append(name, String(value))
  }
  const status = answer.statusCode
  const response = new Response(WITHOUT_BODY.includes(status) ? null : answer.rawPayload, { status, headers })
  return withUrl(response, url.href)
}

/** Only fetch() can give a response its address, and a copy would lose one that is merely set. */
function withUrl(response: Response, url: string): Response {
  const clone = () => withUrl(Response.prototype.clone.call(response), url)
  return Object.defineProperties(response, { url: { value: url }, clone: { value: clone } })
}
