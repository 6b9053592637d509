import { PurlinError } from '../core/errors.ts'
import { type Catalogue, createTranslator, type Translate } from './translator.ts'

/** Catalogues by language tag: `{ de: { Save: 'Speichern' } }`. */
export type Translations = Readonly<Record<string, Catalogue>>

export interface Language {
  readonly locale: string
  readonly t: Translate
}

const LONGEST_HEADER = 256

/** The languages that an app speaks, and the choice between them. */
export class Languages {
  readonly default: Language
  readonly #byTag = new Map<string, Language>()

  /** Of several `sources` that translate one text, the first wins. */
  constructor(defaultLocale: string, offered: readonly string[], sources: readonly Translations[]) {
    const catalogues = sources.flatMap((source) => Object.entries(source))
    const cataloguesOf = (tag: string) =>
      catalogues.filter(([name]) => canonical(name) === tag).map(([, texts]) => texts)
    const add = (written: string): Language => {
      const locale = canonical(written)
      const language = { locale, t: createTranslator(locale, widening(locale).flatMap(cataloguesOf)) }
      this.#byTag.set(locale.toLowerCase(), language)
      return language
    }
    this.default = add(defaultLocale)
    for (const locale of offered) add(locale)
  }

  get hasChoice(): boolean {
    return this.#byTag.size > 1
  }

  /** The best language for an Accept-Language header, or for a single tag. */
  choose(accepted: string | undefined): Language {
    if (!accepted || !this.hasChoice) return this.default
    for (const wanted of byPreference(accepted)) {
      const match = widening(wanted).find((tag) => this.#byTag.has(tag)) ?? this.#otherRegion(wanted)
      if (match) return this.#byTag.get(match) ?? this.default
    }
    return this.default
  }

  #otherRegion(wanted: string): string | undefined {
    const prefix = `${wanted.split('-')[0]}-`
    return [...this.#byTag.keys()].find((tag) => tag.startsWith(prefix))
  }
}

/** `zh-Hant-TW`, then `zh-Hant`, then `zh`. */
function widening(tag: string): string[] {
  const parts = tag.split('-')
  return parts.map((_, dropped) => parts.slice(0, parts.length - dropped).join('-'))
}

function byPreference(header: string): string[] {
  return header
    .slice(0, LONGEST_HEADER)
    .toLowerCase()
    .split(',')
    .map((entry) => {
      const [tag = '', weight = '1'] = entry.split(/;\s*q=/)
      return { tag: tag.trim(), weight: Number(weight) }
    })
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => b.weight - a.weight)
    .map(({ tag }) => tag)
}

function canonical(tag: string): string {
  try {
    return new Intl.Locale(tag.replaceAll('_', '-')).baseName
  } catch (cause) {
    throw new PurlinError('bad_locale', `"${tag}" is not a language tag.`, {
      fix: 'Write it like "de" or "pt-BR".',
      cause,
    })
  }
}
