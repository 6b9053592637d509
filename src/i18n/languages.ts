import { boundedMemo } from './memo.ts'
import { baseLanguage, byPreference, clipHeader, closestTag, regionOf, requireTag, scriptOf, widening } from './tags.ts'
import { type Catalogue, createTranslator, type Translate } from './translator.ts'

/** Catalogues by language tag: `{ de: { Save: 'Speichern' } }`. */
export type Translations = Readonly<Record<string, Catalogue>>

export interface Language {
  readonly locale: string
  readonly t: Translate
}

/** The languages that an app speaks, and the choice between them. */
export class Languages {
  readonly default: Language
  /** The default comes first. */
  readonly tags: readonly string[]
  readonly #byTag = new Map<string, Language>()
  readonly #matches = boundedMemo<Language | undefined>(500)
  readonly #regions = boundedMemo<string>(500)

  /** Of several `sources` that translate one text, the first wins. */
  constructor(defaultLocale: string, offered: readonly string[], sources: readonly Translations[]) {
    const catalogues = sources.flatMap((source) => Object.entries(source))
    const cataloguesOf = (tag: string) =>
      catalogues.filter(([name]) => requireTag(name) === tag).map(([, texts]) => texts)
    const add = (written: string): Language => {
      const locale = requireTag(written)
      const language = { locale, t: createTranslator(locale, widening(locale).flatMap(cataloguesOf)) }
      this.#byTag.set(locale, language)
      return language
    }
    this.default = add(defaultLocale)
    for (const locale of offered) add(locale)
    this.tags = Object.freeze([...this.#byTag.keys()])
  }

  get hasChoice(): boolean {
    return this.#byTag.size > 1
  }

  /** The offered language that serves a reader of `wanted`, if any does. */
  closest(wanted: string | undefined): Language | undefined {
    if (!wanted) return undefined
    return this.#matches(clipHeader(wanted), () => {
      const [tag] = byPreference(wanted).flatMap((each) => closestTag(each, this.tags) ?? [])
      return tag === undefined ? undefined : this.#byTag.get(tag)
    })
  }

  /** The best language for an Accept-Language header, or for a single tag. */
  choose(accepted: string | undefined): Language {
    return this.closest(accepted) ?? this.default
  }

  /** The language with the region that the browser names for it. One that has a region of its own keeps that. */
  regional({ locale }: Language, accepted: string | undefined): string {
    if (!accepted || regionOf(locale)) return locale
    return this.#regions(`${locale} ${clipHeader(accepted)}`, () => {
      const related = byPreference(accepted).filter((tag) => baseLanguage(tag) === baseLanguage(locale))
      const region = related
        .filter((tag) => scriptOf(tag) === scriptOf(locale))
        .map(regionOf)
        .find(Boolean)
      return region ? new Intl.Locale(locale, { region }).baseName : locale
    })
  }
}
