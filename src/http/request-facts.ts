import type { IncomingHttpHeaders } from 'node:http'
import type { FastifyRequest } from 'fastify'
import type { RequestContext } from './request-context.ts'

/** The path and query, even of a request that was written for a proxy, with a host in front. */
export function hrefOf(url: string): string {
  return url.startsWith('/') ? url : url.replace(/^(\w+:\/\/[^/?]*)?\/?/, '/')
}

/** `/%61dmin` reaches the same route as `/admin`, so a filter that looks at the path must see them as the same. */
export function pathOf(href: string): string {
  const end = href.search(/[?#]/)
  const path = end === -1 ? href : href.slice(0, end)
  if (!path.includes('%')) return path
  return path.replace(/%[2-7][\da-f]/gi, (encoded) => {
    const character = decodeURIComponent(encoded)
    return /[\w.~-]/.test(character) ? character : encoded
  })
}

/**
 * Whether the visitor's browser is using HTTPS. Any proxy is believed here, trusted or not: a client that lies about
 * it gains nothing but stricter cookies for itself.
 */
export function isHttps(request: FastifyRequest, publicUrl: string | undefined): boolean {
  if (publicUrl?.startsWith('https:') || request.protocol === 'https') return true
  const { 'x-forwarded-proto': forwarded, 'sec-fetch-site': fetchSite, origin } = request.raw.headers
  if (forwarded?.includes('https')) return true
  // Behind a proxy that says nothing, a write from one of the site's own pages still shows their scheme.
  return origin?.startsWith('https:') === true && (fetchSite === 'same-origin' || origin === `https://${request.host}`)
}

/** The site's configured origin, or else what the request says. */
export function originOf({ site, siteName, request }: RequestContext): string {
  const publicUrl = site.host.publicUrlOf(siteName)
  if (publicUrl) return publicUrl.slice(0, publicUrl.length - site.app.basePath.length)
  return `${isHttps(request, undefined) ? 'https' : 'http'}://${request.host}`
}

export function acceptsJson({ accept = '', 'content-type': sent = '' }: IncomingHttpHeaders): boolean {
  return !accept.includes('text/html') && (accept.includes('json') || sent.includes('json'))
}

/** The id under which a trusted proxy has logged the request. */
export function idFromProxy(request: FastifyRequest): string | undefined {
  const id = request.raw.headers['x-request-id']
  return typeof id === 'string' && /^[\w.=-]{8,100}$/.test(id) && (request.ips?.length ?? 0) > 1 ? id : undefined
}

/** Some proxies forward the client's port too, which would make each connection another visitor to a rate limit. */
export function ipOf({ ip }: FastifyRequest): string {
  const found = /^(?:([\d.]+):\d+|\[(.+)\](?::\d+)?)$/.exec(ip)
  return found?.[1] ?? found?.[2] ?? ip
}
