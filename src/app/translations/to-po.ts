import { PurlinError } from '../../core/errors.ts'
import { keyOf } from '../../i18n/catalogues/catalogue.ts'
import { pluralRuleOf } from '../../i18n/catalogues/po.ts'
import { flagsOf, isHeader, type PoEntry } from '../../i18n/catalogues/po-syntax.ts'
import { declareUtf8, newHeader, printPo } from '../../i18n/catalogues/print-po.ts'
import { translationOf } from '../../i18n/catalogues/written.ts'
import type { TaggedCatalogue } from '../../i18n/phrasebook.ts'
import { EVERYDAY_NUMBERS, messagesIn, type TranslatedMessage } from './messages.ts'

/**
 * The app's own `.po` file with the edits in it, to take that file's place. Wordings from Purlin, a module or a
 * region's language are added only where they are edited, so that the rest go on following their owners.
 */
export function toPo(
  own: readonly TaggedCatalogue[],
  language: string,
  messages: readonly TranslatedMessage[],
): string {
  const file = own.find((one) => one.language === language && one.po)
  const po = file?.po ?? { entries: [], trailer: [] }
  const rule = pluralRuleOf(po, file?.shown ?? language, language)
  const apps = messagesIn(own)
  const listed = messagesIn(own.filter((one) => one.language === language))

  function entryOf({ text, plural, context, edit, file }: TranslatedMessage, comments: readonly string[]): PoEntry {
    const translation = translationOf(text, edit ?? file ?? '', language)
    const forms = (plural === undefined ? [1] : numbersOfForms()).map((n) => translation.wordingFor(n) ?? '')
    return { line: 0, comments, context, id: text, plural, forms, obsolete: false }
  }

  function numbersOfForms(): number[] {
    if (!rule) {
      throw new PurlinError('no_plural_forms', `The gettext plural rule of "${language}" is not known.`, {
        fix: `Give the app a ${language}.po with a Plural-Forms header.`,
      })
    }
    const numberOf = (form: number) => EVERYDAY_NUMBERS.find((n) => rule.formFor(n) === form) ?? 1.5
    return Array.from({ length: rule.count }, (_, form) => numberOf(form))
  }

  const body = po.entries.filter((entry) => !isHeader(entry))
  const keyIn = ({ id, context }: PoEntry): string => keyOf(id, context)
  const live = new Map(body.filter(({ obsolete }) => !obsolete).map((entry) => [keyIn(entry), entry]))
  for (const one of messages) {
    const key = keyOf(one.text, one.context)
    const entry = live.get(key)
    if (one.edit !== undefined) live.set(key, entryOf(one, entry ? approved(entry) : apps.has(key) ? [] : ['# keep']))
    else if (!entry && apps.has(key) && (listed.has(key) || one.file === undefined)) live.set(key, entryOf(one, []))
  }
  const obsolete = body.filter((entry) => entry.obsolete && !live.has(keyIn(entry)))
  const header = po.entries.find(isHeader) ?? newHeader(language)
  return printPo(declareUtf8({ entries: [header, ...live.values(), ...obsolete], trailer: po.trailer }))
}

/** An entry's comments without the marks of a translation that waits for review. */
function approved(entry: PoEntry): string[] {
  const flags = flagsOf(entry).filter((flag) => flag.trim() !== 'fuzzy')
  const others = entry.comments.filter((line) => !/^#[,|]/.test(line))
  return flags.length > 0 ? [...others, `#, ${flags.join(', ')}`] : others
}
