import { PurlinError } from '../../core/errors.ts'
import { HTML_TYPE, JSON_TYPE } from '../replies/reply.ts'

/** Sources by directive, such as `{ 'img-src': ["'self'", 'https://cdn.example.com'] }`. False removes a directive. */
export type ContentSecurityPolicy = Readonly<Record<string, readonly string[] | false>>

export interface SecurityOptions {
  /** Each directive given replaces the default one. False sends no policy. */
  readonly csp?: ContentSecurityPolicy | false
  /** Headers for every reply. They replace the default ones of the same name, and false removes one. */
  readonly headers?: Readonly<Record<string, string | false>>
  /** Other origins whose pages may send writes to this app, such as `https://shop.example.com`. */
  readonly trustedOrigins?: readonly string[]
}

type Headers = Readonly<Record<string, string>>

const DEFAULT_POLICY: ContentSecurityPolicy = {
  'default-src': ["'self'"],
  'script-src': ["'self'"],
  'style-src': ["'self'"],
  'style-src-attr': ["'unsafe-inline'"],
  'img-src': ["'self'", 'data:'],
  'object-src': ["'none'"],
  'base-uri': ["'none'"],
  'form-action': ["'self'"],
  'frame-ancestors': ["'self'"],
}

const ALWAYS = { 'x-content-type-options': 'nosniff' }
const OVER_HTTPS = { 'strict-transport-security': 'max-age=31536000' }
const FOR_DOCUMENTS = {
  'referrer-policy': 'strict-origin-when-cross-origin',
  'cross-origin-opener-policy': 'same-origin',
}

/** The headers that protect replies, worked out once. Data gets only those that mean something for it. */
export class SecurityHeaders {
  readonly #policy: readonly (readonly [string, readonly string[]])[]
  readonly #forData: Headers
  readonly #forDocuments: Headers
  readonly overHttps: Headers

  constructor({ csp = {}, headers = {} }: SecurityOptions = {}) {
    const own = Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]))
    const { 'strict-transport-security': hsts = OVER_HTTPS['strict-transport-security'], ...others } = own
    this.#policy = csp ? enabled<readonly string[]>({ ...DEFAULT_POLICY, ...csp }) : []
    for (const [directive, sources] of this.#policy) checkSources(directive, sources)

    const policy = this.#policy.length > 0 && this.#writePolicy()
    this.#forData = Object.fromEntries(enabled<string>({ ...ALWAYS, ...others }))
    this.#forDocuments = Object.fromEntries(
      enabled<string>({ ...ALWAYS, ...FOR_DOCUMENTS, 'content-security-policy': policy, ...others }),
    )
    this.overHttps = hsts ? { 'strict-transport-security': hsts } : {}
  }

  /** `nonce` is given only if the page used one. */
  for(contentType: unknown, nonce: string | undefined): Headers {
    if (contentType === JSON_TYPE) return this.#forData
    if (contentType !== HTML_TYPE && typeof contentType === 'string' && isData(contentType)) return this.#forData
    if (nonce === undefined || this.#policy.length === 0) return this.#forDocuments
    return { ...this.#forDocuments, 'content-security-policy': this.#writePolicy(nonce) }
  }

  #writePolicy(nonce?: string): string {
    const directives = this.#policy.map(([directive, sources]) => {
      // A nonce would switch 'unsafe-inline' off for an app that has asked for it.
      const takesNonce = nonce && /^(script|style)-src(-elem)?$/.test(directive) && !sources.includes("'unsafe-inline'")
      return [directive, ...sources, ...(takesNonce ? [`'nonce-${nonce}'`] : [])].join(' ')
    })
    return directives.join('; ')
  }
}

function isData(contentType: string): boolean {
  return contentType.startsWith('application/json') || contentType.startsWith('text/plain')
}

function enabled<T>(settings: Readonly<Record<string, T | false>>): [string, T][] {
  return Object.entries(settings).filter((entry): entry is [string, T] => entry[1] !== false)
}

function checkSources(directive: string, sources: readonly string[]): void {
  const unquoted = sources.find((source) => /^(self|none|strict-dynamic|unsafe-[a-z]+)$/.test(source))
  if (unquoted === undefined) return
  throw new PurlinError(
    'invalid_setting',
    `In security.csp, ${directive} would read ${unquoted} as the name of a host.`,
    {
      fix: `Write it with its quotes: "'${unquoted}'".`,
    },
  )
}
