import { PurlinError } from '../../core/errors.ts'
import type { Flash } from '../flash.ts'
import type { RequestContext } from '../request-context.ts'
import { Reply } from './reply.ts'

export interface RedirectOptions {
  /** A message for the next page. Plain text is of the kind `success`. */
  readonly flash?: string | Flash | undefined
  /** Default: 303, which makes the browser fetch the address with GET. */
  readonly status?: 301 | 302 | 303 | 307 | 308
  /** Allows an address on another site. */
  readonly external?: boolean
  /** Where to go if the address is not on this site. Give it when the address came from the visitor. */
  readonly fallback?: string
}

/** Relative addresses are resolved against this, so that no Host header has a say in where they lead. */
const THIS_SITE = 'http://this-site.invalid'

export function redirectReply(ctx: RequestContext, to: string | URL, options: RedirectOptions = {}): Reply {
  const { flash, status = 303, external = false, fallback } = options
  const location = locate(ctx, String(to), external) ?? (fallback && locate(ctx, fallback, external))
  if (!location) {
    throw new PurlinError('unsafe_redirect', `${JSON.stringify(String(to).slice(0, 200))} is not on this site.`, {
      fix: 'Redirect with { external: true } if you mean to leave it, or with { fallback } if a visitor gave the address.',
    })
  }
  const reply = new Reply(null, undefined, { status, headers: { location: ctx.localPath(location) } })
  if (flash) {
    reply.flash = typeof flash === 'string' ? { kind: 'success', text: flash } : flash
    ctx.flash(reply.flash.text, reply.flash.kind)
  }
  return reply
}

function locate(ctx: RequestContext, address: string, mayLeave: boolean): string | undefined {
  const base = THIS_SITE + ctx.href
  if (address === '' || !URL.canParse(address, base)) return undefined
  const url = new URL(address, base)
  if (url.protocol !== 'http:' && url.protocol !== 'https:') return undefined
  const path = url.origin === THIS_SITE ? url.pathname : pathInApp(ctx, url)
  if (path === undefined) return mayLeave ? url.href : undefined
  // A browser would read a path that starts with two slashes as a host name.
  return path.replace(/^\/+/, '/') + url.search + url.hash
}

/** The path of a whole address as the app knows it, or undefined if it leads elsewhere. */
export function pathInApp({ origin, site }: RequestContext, url: URL): string | undefined {
  if (url.origin !== origin) return undefined
  return site.base ? site.base.inside(url.pathname) : url.pathname
}
