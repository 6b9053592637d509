import { createHash } from 'node:crypto'
import { keyOf, type PluralForms, splitKey } from '../../i18n/catalogues/catalogue.ts'
import { pluralCategories, rulesOf } from '../../i18n/catalogues/written.ts'
import { phrasebookFor, type TaggedCatalogue } from '../../i18n/phrasebook.ts'
import { borrowedCatalogues } from '../languages.ts'
import type { Runtime } from '../runtime.ts'

/** A text or, for a message that counts, texts by the plural categories of `Intl.PluralRules`. */
export type Wording = string | PluralForms

/** One message, and how one language words it. */
export interface TranslatedMessage {
  /** The same in every language and process, and fit for a URL. */
  readonly id: string
  readonly text: string
  /** Only for a message that counts. It repeats `text` where no `.po` file gives the English plural. */
  readonly plural: string | undefined
  readonly context: string | undefined
  /** What the catalogues say, if they translate it. */
  readonly file: Wording | undefined
  readonly edit: Wording | undefined
}

/** One of the forms that a counted message has in a language. */
export interface PluralCategory {
  readonly name: Intl.LDMLPluralRule
  /** Some numbers that take this form. */
  readonly examples: readonly number[]
  /** Where a form that only fractions or millions take is left out, `other` serves. */
  readonly isRequired: boolean
}

/** One comes before zero, which some catalogues group differently from `Intl`. */
export const EVERYDAY_NUMBERS = [...Array.from({ length: 229 }, (_, n) => n + 1), 0]
const RARE_NUMBERS = [1.5, 0.1, 1000, 1_000_000]

export function categoriesOf(language: string): PluralCategory[] {
  return (pluralCategories(language) as Intl.LDMLPluralRule[]).map((name) => {
    const among = (numbers: readonly number[]) => numbers.filter((n) => rulesOf(language).select(n) === name)
    const everyday = among(EVERYDAY_NUMBERS)
    const examples = (everyday.length > 0 ? everyday : among(RARE_NUMBERS)).slice(0, 3)
    return { name, examples, isRequired: everyday.length > 0 || name === 'other' }
  })
}

export function idOf(key: string): string {
  return createHash('sha256').update(key).digest('hex').slice(0, 32)
}

/** By key, the English plural of each message that the catalogues name, or undefined if it counts nothing. */
export function messagesIn(catalogues: readonly TaggedCatalogue[]): Map<string, string | undefined> {
  const plurals = new Map<string, string | undefined>()
  for (const { catalogue } of catalogues)
    for (const [key, { isCounted }] of catalogue) plurals.set(key, isCounted ? splitKey(key)[1] : plurals.get(key))
  for (const { id, context, plural, obsolete } of catalogues.toReversed().flatMap(({ po }) => po?.entries ?? []))
    if (plural !== undefined && !obsolete) plurals.set(keyOf(id, context), plural)
  return plurals
}

const known = new WeakMap<Runtime, ReadonlyMap<string, string | undefined>>()

/** The app's messages, then the modules' and Purlin's, and last any that only an edit still names. */
export function messagesOf(
  runtime: Runtime,
  language: string,
  edits: ReadonlyMap<string, Wording>,
): TranslatedMessage[] {
  const { catalogues } = runtime.languages
  const plurals = known.get(runtime) ?? messagesIn([...catalogues.own, ...borrowedCatalogues(runtime.app)])
  known.set(runtime, plurals)
  // With itself as the default, so that a text in the app's default language does not pass for a translation.
  const phrasebook = phrasebookFor(language, language, catalogues)
  const categories = categoriesOf(language)

  function inFiles(key: string, isCounted: boolean): Wording | undefined {
    const wordingFor = (n?: number) => (phrasebook.get(key) ?? []).map((one) => one.wordingFor(n)).find(Boolean)
    if (!isCounted) return wordingFor()
    const other = wordingFor(categories.at(-1)?.examples[0])
    // A rare form that only repeats `other` is left out, or it would stay behind when `other` is edited.
    const forms = categories.flatMap(({ name, examples, isRequired }) => {
      const form = wordingFor(examples[0])
      return form && (isRequired || form !== other) ? [[name, form]] : []
    })
    return forms.length > 0 ? Object.fromEntries(forms) : undefined
  }

  return [...new Set([...plurals.keys(), ...edits.keys()])].map((key) => {
    const [context, text] = splitKey(key)
    const edit = edits.get(key)
    const plural = plurals.has(key) || typeof edit === 'string' ? plurals.get(key) : text
    return { id: idOf(key), text, plural, context, file: inFiles(key, plural !== undefined), edit }
  })
}
