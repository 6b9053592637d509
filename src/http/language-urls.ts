import { PurlinError } from '../core/errors.ts'
import type { Router } from './routing/router.ts'

/** Where an address names its language: `/de/tickets`, or `/tickets?lang=de`. */
export type LanguageInUrl = 'prefix' | 'parameter'

const PARAMETER = 'lang'
const FIRST_SEGMENT = /^\/([^/?#]+)\/?/

/** Reads and writes the language in the addresses of one app. An `href` is a path, with any query and fragment. */
export class LanguageUrls {
  readonly place: LanguageInUrl
  readonly #tags: ReadonlyMap<string, string>

  constructor(place: LanguageInUrl, tags: readonly string[], router: Router) {
    if (place !== 'prefix' && place !== 'parameter') {
      throw new PurlinError('invalid_setting', `languageInUrl cannot be ${JSON.stringify(place)}.`, {
        fix: "Give 'prefix' or 'parameter'.",
      })
    }
    this.place = place
    this.#tags = new Map(tags.map((tag) => [tag.toLowerCase(), tag]))
    const hidden = router.list().find(({ path }) => this.languageOf(path))
    if (hidden) {
      throw new PurlinError('invalid_setting', `The route ${hidden.path} starts with the prefix of a language.`, {
        fix: "Move it, or use languageInUrl: 'parameter'.",
      })
    }
  }

  /** The offered language that an address names. */
  languageOf(href: string): string | undefined {
    const written =
      this.place === 'prefix' ? FIRST_SEGMENT.exec(href)?.[1] : new URLSearchParams(split(href).query).get(PARAMETER)
    return written ? this.#tags.get(written.toLowerCase()) : undefined
  }

  /** The address as routes know it. */
  withoutPrefix(href: string): string {
    return this.place === 'prefix' && this.languageOf(href) ? href.replace(FIRST_SEGMENT, '/') : href
  }

  inLanguage(href: string, tag: string): string {
    const { path, query, fragment } = split(this.withoutPrefix(href))
    if (this.place === 'prefix') return `/${tag}${path === '/' ? '' : path}${query && `?${query}`}${fragment}`
    const others = query.split('&').filter((pair) => pair !== '' && pair.split('=')[0] !== PARAMETER)
    return `${path}?${[...others, `${PARAMETER}=${tag}`].join('&')}${fragment}`
  }
}

function split(href: string): { path: string; query: string; fragment: string } {
  const [, path = '', query = '', fragment = ''] = /^([^?#]*)\??([^#]*)(.*)$/s.exec(href) ?? []
  return { path, query, fragment }
}
