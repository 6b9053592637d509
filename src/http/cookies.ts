import { parseCookie, stringifySetCookie } from 'cookie'
import { PurlinError } from '../core/errors.ts'
import type { AppServices } from '../work/app-services.ts'

const LARGEST_COOKIE = 4096

/** The attributes of a cookie. */
export interface CookieOptions {
  /** Seconds until it expires. Without this, it lasts until the browser closes. */
  readonly maxAge?: number | undefined
  /** From the top of the app. Default: `/`. */
  readonly path?: string
  readonly domain?: string
  /** Default: true, which hides the cookie from scripts. */
  readonly httpOnly?: boolean
  /** Default: `lax`. */
  readonly sameSite?: 'strict' | 'lax' | 'none'
  /** Default: true when the site is served over HTTPS, and wherever browsers insist on it. */
  readonly secure?: boolean
}

export interface CookieJar {
  /** The value, including one set earlier in this request. A forged or expired one reads as undefined. */
  get(name: string): string | undefined
  set(name: string, value: string, options?: CookieOptions): void
  /** Give the `path` and `domain` that it was set with. */
  delete(name: string, options?: Pick<CookieOptions, 'path' | 'domain'>): void
}

export interface Cookies extends CookieJar {
  /** Cookies that the visitor can read but not change. */
  readonly signed: CookieJar
  /** Cookies that the visitor can neither read nor change. */
  readonly encrypted: CookieJar
}

export class RequestCookies implements Cookies {
  readonly #values: Record<string, string | undefined>
  readonly #app: AppServices
  readonly #isHttps: () => boolean
  readonly #outgoing = new Map<string, string>()

  constructor(header: string | undefined, app: AppServices, isHttps: () => boolean) {
    this.#values = parseCookie(header ?? '')
    this.#app = app
    this.#isHttps = isHttps
  }

  get signed(): CookieJar {
    return this.#sealedJar('sign', 'verify')
  }

  get encrypted(): CookieJar {
    return this.#sealedJar('encrypt', 'decrypt')
  }

  /** The Set-Cookie headers of the reply. */
  get outgoing(): string[] {
    return [...this.#outgoing.values()]
  }

  get(name: string): string | undefined {
    return this.#values[name]
  }

  set(name: string, value: string, options: CookieOptions = {}): void {
    const { path = '/', domain, httpOnly = true, sameSite = 'lax' } = options
    // Browsers take a __Host- cookie only for the whole host.
    const base = name.startsWith('__Host-') ? '' : this.#app.basePath
    const scope = base && path === '/' ? base : base + path
    // Browsers drop these kinds of cookie unless they are secure.
    const secure = options.secure ?? (sameSite === 'none' || /^__(Host|Secure)-/.test(name) || this.#isHttps())
    const maxAge = options.maxAge === undefined ? undefined : Math.ceil(options.maxAge)
    const header = stringifySetCookie({ name, value, path: scope, domain, httpOnly, sameSite, secure, maxAge })
    const size = header.split(';', 1)[0]?.length ?? 0
    if (size > LARGEST_COOKIE) {
      throw new PurlinError('cookie_too_large', `The cookie "${name}" has ${size} bytes, so browsers would drop it.`, {
        fix: `Keep it within ${LARGEST_COOKIE} bytes, or put the data in a session that is stored in the database.`,
      })
    }
    this.#outgoing.set(identity(name, domain, path), header)
    this.#values[name] = maxAge !== undefined && maxAge <= 0 ? undefined : value
  }

  delete(name: string, options?: CookieOptions): void {
    this.set(name, '', { ...options, maxAge: 0 })
  }

  /** Keeps a cookie that was set with the default path and domain out of the reply. */
  withdraw(name: string): void {
    this.#outgoing.delete(identity(name, undefined, '/'))
  }

  /** The name and the expiry are sealed with the value, so it cannot be moved to another cookie or kept for longer. */
  #sealedJar(seal: 'sign' | 'encrypt', open: 'verify' | 'decrypt'): CookieJar {
    const { keyring, clock } = this.#app
    return {
      get: (name) => {
        const token = this.get(name)
        const text = token && keyring[open](`cookie ${name}`, token)
        if (!text) return undefined
        const expiry = text.slice(0, text.indexOf(':'))
        return expiry === '' || Number(expiry) > clock.now().getTime() ? text.slice(expiry.length + 1) : undefined
      },
      set: (name, value, options) => {
        const expiry = options?.maxAge === undefined ? '' : clock.now().getTime() + options.maxAge * 1000
        this.set(name, keyring[seal](`cookie ${name}`, `${expiry}:${value}`), options)
      },
      delete: (name, options) => this.delete(name, options),
    }
  }
}

/** What a browser tells cookies apart by. */
function identity(name: string, domain: string | undefined, path: string): string {
  return `${name};${domain};${path}`
}
