/** The wordings of a counted message, by the plural categories of `Intl.PluralRules`. */
export type PluralForms = Readonly<Partial<Record<Intl.LDMLPluralRule, string>>>

type Texts = Readonly<Record<string, string | PluralForms>>

/** One language's translations, by the English text or singular. A key such as `@month` holds those of a context. */
export type WrittenCatalogue = Readonly<Record<string, string | PluralForms | Texts>>

/** Catalogues by language tag: `{ de: { Save: 'Speichern' } }`. */
export type Translations = Readonly<Record<string, WrittenCatalogue>>

export interface Translation {
  /** Every wording that it has. None, if the message is listed but not translated. */
  readonly wordings: readonly string[]
  /** Whether it is written with plural forms, even empty ones. */
  readonly isCounted?: boolean
  /** The wording for a number, or for a message that counts nothing. Empty or undefined where there is none. */
  wordingFor(n?: number): string | undefined
}

/** By `keyOf`. */
export type Catalogue = ReadonlyMap<string, Translation>

export const UNTRANSLATED: Translation = { wordings: [], wordingFor: () => undefined }

/** With the separator that gettext uses. */
export function keyOf(text: string, context?: string): string {
  return context === undefined ? text : `${context}\u0004${text}`
}

export function splitKey(key: string): [context: string | undefined, text: string] {
  const end = key.indexOf('\u0004')
  return [end === -1 ? undefined : key.slice(0, end), key.slice(end + 1)]
}

/** Followed by a module's name, the context of the wordings that apply on its pages alone. */
export const MODULE_CONTEXT = 'module:'

/** One wording serves for every number only in a language without plurals. */
export function plainTranslation(wording: string, hasPlurals: () => boolean): Translation {
  if (wording.trim() === '') return UNTRANSLATED
  return { wordings: [wording], wordingFor: (n = 1) => (n === 1 || !hasPlurals() ? wording : undefined) }
}
