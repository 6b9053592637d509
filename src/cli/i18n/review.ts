import type { Catalogue } from '../../i18n/catalogues/catalogue.ts'
import { wrongGaps } from '../../i18n/gaps.ts'
import type { TaggedCatalogue } from '../../i18n/phrasebook.ts'
import { baseLanguage } from '../../i18n/tags.ts'
import type { Messages } from './messages.ts'

export interface Review {
  /** The messages that a visitor would get in another language. */
  readonly untranslated: readonly string[]
  /** Translations whose gaps are not those of their message. */
  readonly mistakes: readonly string[]
}

/** `inherited` are the catalogues of the language, where this one is a region's. */
export function review(
  catalogue: Catalogue,
  messages: Messages,
  language: string,
  inherited: readonly TaggedCatalogue[],
): Review {
  const untranslated: string[] = []
  const mistakes: string[] = []
  const catalogues = [catalogue, ...inherited.map((one) => one.catalogue)]
  for (const [key, { text, plural }] of messages) {
    const counts = plural === undefined ? [1] : [0, 1, 2, 3, 5, 11, 21, 100]
    const isWhole = counts.every((n) => catalogues.some((one) => one.get(key)?.wordingFor(n)))
    if (!isWhole && baseLanguage(language) !== 'en') untranslated.push(text)

    for (const wording of catalogue.get(key)?.wordings ?? []) {
      const { unknown, lost } = wrongGaps(wording, text, plural)
      if (unknown.length > 0) mistakes.push(`"${wording}" has ${unknown.join(' and ')}, which "${text}" does not.`)
      else if (lost.length > 0) mistakes.push(`"${wording}" lacks ${lost.join(' and ')}, which "${text}" has.`)
    }
  }
  return { untranslated, mistakes }
}
