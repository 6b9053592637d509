import { parseCookie } from 'cookie'
import { canonicalZone } from '../core/time-zone.ts'
import { Format } from '../i18n/format.ts'
import type { Language } from '../i18n/languages.ts'
import type { RequestContext } from './request-context.ts'

const ZONE_COOKIE = 'purlin_zone'

/** A request's language, formats and time zone. Each is settled at first use, so that one reply never mixes two. */
export class VisitorLocale {
  /** The request headers that had a say. */
  readonly varies = new Set<string>()
  readonly #ctx: RequestContext
  #language: Language | undefined
  #timeZone: string | undefined
  #format: Format | undefined

  constructor(ctx: RequestContext) {
    this.#ctx = ctx
  }

  get language(): Language {
    const { languages } = this.#ctx.site
    this.#language ??= languages.hasChoice ? languages.choose(this.#accepted()) : languages.default
    return this.#language
  }

  get timeZone(): string {
    const { used, site } = this.#ctx
    this.#timeZone ??=
      canonicalZone(used.user?.timeZone ?? '') ?? canonicalZone(this.#cookie(ZONE_COOKIE) ?? '') ?? site.timeZone
    return this.#timeZone
  }

  get format(): Format {
    const { site, app } = this.#ctx
    this.#format ??= new Format(
      site.languages.regional(this.language, this.#accepted()),
      () => this.timeZone,
      app.clock,
    )
    return this.#format
  }

  #accepted(): string | undefined {
    this.varies.add('accept-language')
    return this.#ctx.headers['accept-language']
  }

  /** Not through `ctx.cookies`, which would keep the page out of every shared cache. */
  #cookie(name: string): string | undefined {
    const { used, headers } = this.#ctx
    this.varies.add('cookie')
    return used.cookies ? used.cookies.get(name) : headers.cookie && parseCookie(headers.cookie)[name]
  }
}
