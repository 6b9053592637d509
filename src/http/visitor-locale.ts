import { parseCookie } from 'cookie'
import { canonicalZone } from '../core/time-zone.ts'
import { Format } from '../i18n/format.ts'
import type { Language } from '../i18n/languages.ts'
import { LANGUAGE_COOKIE, PROFILE_COOKIE, type Profile, readProfile } from './language-choice.ts'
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
    this.#language ??= (languages.hasChoice && this.#choose()) || languages.default
    return this.#language
  }

  get timeZone(): string {
    const { site } = this.#ctx
    this.#timeZone ??=
      canonicalZone(this.#profile().timeZone ?? '') ?? canonicalZone(this.#cookie(ZONE_COOKIE) ?? '') ?? site.timeZone
    return this.#timeZone
  }

  get format(): Format {
    const { site, app } = this.#ctx
    this.#format ??= new Format(
      site.languages.regional(this.language, this.#accepted()),
      () => this.timeZone,
      app.clock,
      (text) => this.#ctx.t(text),
    )
    return this.#format
  }

  /** A path on this site that names a language: the one given, or else its own, or else that of this request's URL. */
  localPath(path: string, language?: string): string {
    const { site, href } = this.#ctx
    const urls = site.languageUrls
    if (!urls || !/^\/(?![/\\])/.test(path)) return path
    const tag = site.languages.closest(language)?.locale ?? urls.languageOf(path) ?? urls.languageOf(href)
    return tag ? urls.inLanguage(path, tag) : path
  }

  #choose(): Language | undefined {
    const { site, href } = this.#ctx
    const { languages } = site
    return (
      languages.closest(site.languageUrls?.languageOf(href)) ??
      languages.closest(this.#profile().language) ??
      languages.closest(this.#cookie(LANGUAGE_COOKIE)) ??
      languages.closest(this.#accepted())
    )
  }

  /** It never looks the user up. Until something else has, the browser's copy stands in. */
  #profile(): Profile {
    const { user } = this.#ctx.used
    const copy = this.#cookie(PROFILE_COOKIE)
    return user === undefined ? readProfile(copy) : (user ?? {})
  }

  #accepted(): string | undefined {
    this.varies.add('accept-language')
    return this.#ctx.headers['accept-language']
  }

  /** Not through `ctx.cookies`, which would keep the page out of every shared cache. */
  #cookie(name: string): string | undefined {
    const { used, headers } = this.#ctx
    this.varies.add('cookie')
    if (used.cookies) return used.cookies.get(name)
    return headers.cookie?.includes(name) ? parseCookie(headers.cookie)[name] : undefined
  }
}
