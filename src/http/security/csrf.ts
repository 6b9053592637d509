import { PurlinError } from '../../core/errors.ts'
import type { RequestContext } from '../request-context.ts'
import type { Endpoint } from '../routing/endpoint.ts'

/**
 * Refuses a write that another site made the visitor's browser send. Browsers say where a request comes from in
 * headers that no page can forge, so forms need no token.
 */
export function refuseCrossSite(ctx: RequestContext, { csrf }: Endpoint): void {
  if (!csrf || (typeof csrf === 'function' && csrf(ctx) === false)) return
  const { origin = originOf(ctx.headers.referer), 'sec-fetch-site': fetchSite, cookie } = ctx.headers
  if (fetchSite === 'same-origin' || fetchSite === 'none') return
  if (origin !== undefined && ctx.site.trustedOrigins.includes(origin)) return
  // With no cookies and no sign of a browser, there is no visitor whose rights could be borrowed.
  if (fetchSite === undefined && (origin === undefined ? cookie === undefined : isOurs(ctx, origin))) return

  ctx.log.warn(
    { from: origin ?? 'unknown', expected: ctx.origin, fetchSite },
    'Refused a write from another origin. If that is this site, set PUBLIC_URL to it; if you trust it, add it to trustedOrigins.',
  )
  throw new PurlinError('cross_site_request', 'This request was refused because it did not come from this site.', {
    status: 403,
    fix: 'If you run the site and it did, set PUBLIC_URL to the address that visitors use.',
  })
}

function isOurs(ctx: RequestContext, origin: string): boolean {
  if (origin === ctx.origin) return true
  // A proxy may have ended TLS without saying so. The reverse, a plain page posting to a secure site, is never ours.
  const { host } = ctx.request
  return origin === `https://${host}` || (!ctx.isHttps && origin === `http://${host}`)
}

function originOf(referer: string | undefined): string | undefined {
  if (referer === undefined) return undefined
  return URL.canParse(referer) ? new URL(referer).origin : 'null'
}
