import { note } from '../core/timing/timer.ts'
import type { Translation } from './catalogues/catalogue.ts'
import { type Catalogues, phrasebookFor, SOURCE_LANGUAGE } from './phrasebook.ts'
import { baseLanguage } from './tags.ts'
import type { LookupWatcher } from './translator.ts'

/** Notes each text that is shown as it was written, or in the app's default language. */
export function noteMissing(language: string, catalogues: Catalogues): LookupWatcher | undefined {
  if (baseLanguage(language) === SOURCE_LANGUAGE) return undefined
  let own: ReadonlySet<Translation> | undefined
  return (text, context, used) => {
    own ??= new Set([...phrasebookFor(language, language, catalogues).values()].flat())
    if (!used || !own.has(used)) note('translation', { language, text, context })
  }
}
