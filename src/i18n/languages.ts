import { boundedMemo } from './memo.ts'
import { noteMissing } from './missing.ts'
import { type Catalogues, modulePhrasebooks, phrasebookFor, type TaggedCatalogue } from './phrasebook.ts'
import {
  baseLanguage,
  byPreference,
  clipHeader,
  closestTag,
  type Direction,
  directionOf,
  regionOf,
  scriptOf,
} from './tags.ts'
import { createTranslator, type Phrasebook, type Translate } from './translator.ts'

export interface Language {
  readonly locale: string
  readonly direction: Direction
  readonly t: Translate
  /** For each module that has texts of its own in the catalogues, the translator that prefers those. */
  readonly within: ReadonlyMap<string, Translate>
}

/** The languages that an app speaks, and the choice between them. */
export class Languages {
  /** The default comes first. */
  readonly tags: readonly string[]
  /** What the files and the code say, without the edits. */
  readonly catalogues: Catalogues
  /** Names the edits that are in use. Empty before the first. */
  revision = ''
  readonly #byTag = new Map<string, Language>()
  readonly #matches = boundedMemo<string | undefined>(500)
  readonly #regions = boundedMemo<string>(500)

  constructor(tags: readonly string[], catalogues: Catalogues) {
    this.tags = Object.freeze([...new Set(tags)])
    this.catalogues = catalogues
    this.useEdits([], '')
  }

  get default(): Language {
    return this.#byTag.get(this.tags[0] as string) as Language
  }

  /** Puts these before the files. A request that has begun keeps the `Language` that it has. */
  useEdits(edits: readonly TaggedCatalogue[], revision: string): void {
    const [defaultLocale = 'en'] = this.tags
    const catalogues = { ...this.catalogues, given: [...edits, ...this.catalogues.given] }
    for (const locale of this.tags) {
      const watch = noteMissing(locale, catalogues)
      const translator = (texts: Phrasebook) => createTranslator([locale, defaultLocale], texts, watch)
      const phrasebook = phrasebookFor(locale, defaultLocale, catalogues)
      const within = new Map([...modulePhrasebooks(phrasebook)].map(([name, texts]) => [name, translator(texts)]))
      this.#byTag.set(locale, { locale, direction: directionOf(locale), t: translator(phrasebook), within })
    }
    this.revision = revision
  }

  get hasChoice(): boolean {
    return this.#byTag.size > 1
  }

  /** The offered language that best serves a tag or an Accept-Language header, if any does. */
  closest(wanted: string | null | undefined): Language | undefined {
    if (!wanted) return undefined
    const tag = this.#matches(
      clipHeader(wanted),
      () => byPreference(wanted).flatMap((each) => closestTag(each, this.tags) ?? [])[0],
    )
    return tag === undefined ? undefined : this.#byTag.get(tag)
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
