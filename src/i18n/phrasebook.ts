import { type Catalogue, MODULE_CONTEXT, splitKey, type Translation } from './catalogues/catalogue.ts'
import type { PoFile } from './catalogues/po-syntax.ts'
import { baseLanguage, widening } from './tags.ts'
import type { Phrasebook } from './translator.ts'

/** The language that messages are written in. */
export const SOURCE_LANGUAGE = 'en'

export interface TaggedCatalogue {
  readonly language: string
  readonly catalogue: Catalogue
  /** What messages call its file, if it has one. */
  readonly shown?: string
  readonly po?: PoFile
}

export interface Catalogues {
  /** The app's alone. */
  readonly own: readonly TaggedCatalogue[]
  /** The app's, then its modules'. */
  readonly given: readonly TaggedCatalogue[]
  readonly builtIn: readonly TaggedCatalogue[]
}

/** Falls back from region to language to the app's default. A reader of English has the source text instead. */
export function phrasebookFor(locale: string, defaultLocale: string, catalogues: Catalogues): Phrasebook {
  const readsSource = baseLanguage(locale) === SOURCE_LANGUAGE && baseLanguage(defaultLocale) !== SOURCE_LANGUAGE
  const phrasebook = new Map<string, Translation[]>()
  for (const language of new Set(readsSource ? [locale] : [locale, defaultLocale])) {
    const entriesIn = (all: readonly TaggedCatalogue[]) =>
      widening(language).flatMap((tag) => all.flatMap((one) => (one.language === tag ? [...one.catalogue] : [])))
    const given = entriesIn(catalogues.given)
    // A translator who left a text empty or fuzzy has not approved Purlin's wording of it either.
    const listed = new Set(given.map(([key]) => key))
    for (const [key, translation] of [...given, ...entriesIn(catalogues.builtIn).filter(([key]) => !listed.has(key))]) {
      phrasebook.set(key, [...(phrasebook.get(key) ?? []), translation])
    }
  }
  return phrasebook
}

/** A translation with the context `module:sales` wins on the pages of that module. */
export function modulePhrasebooks(phrasebook: Phrasebook): Map<string, Phrasebook> {
  const byModule = new Map<string, Map<string, readonly Translation[]>>()
  for (const [key, translations] of phrasebook) {
    const [context = '', text] = splitKey(key)
    if (!context.startsWith(MODULE_CONTEXT)) continue
    const name = context.slice(MODULE_CONTEXT.length)
    const own = byModule.get(name) ?? new Map(phrasebook)
    byModule.set(name, own.set(text, [...translations, ...(phrasebook.get(text) ?? [])]))
  }
  return byModule
}
