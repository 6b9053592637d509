import { fillGaps, type Message, type MessageOptions, type MessageValues } from '../core/message.ts'
import { isTiming } from '../core/timing/timer.ts'
import { keyOf, type Translation } from './catalogues/catalogue.ts'
import { closestTag } from './tags.ts'

/** Gives text in the visitor's language, or as it is written where there is no translation. */
export interface Translate {
  /** @example ctx.t('Hello, {name}', { name: user.name }) */
  (text: string | Message, values?: MessageValues, options?: MessageOptions): string
  /** @example ctx.t.plural('{n} file', '{n} files', files.length) */
  plural(one: string, many: string, n: number, values?: MessageValues, options?: MessageOptions): string
  /** The best text of a translated field: in the visitor's language, else in the app's default, else in any. */
  pick(texts: Readonly<Record<string, string>> | null | undefined): string
}

/** For each message, its translations from the best to the last resort. */
export type Phrasebook = ReadonlyMap<string, readonly Translation[]>

/** During a profile, is told which translation each text got, if any. */
export type LookupWatcher = (text: string, context: string | undefined, used: Translation | undefined) => void

/** `languages` are the visitor's and then the app's default. */
export function createTranslator(
  languages: readonly string[],
  phrasebook: Phrasebook,
  watch?: LookupWatcher,
): Translate {
  function wordingOf(text: string, context: string | undefined, n?: number): string | undefined {
    for (const translation of phrasebook.get(keyOf(text, context)) ?? []) {
      const wording = translation.wordingFor(n)
      if (!wording) continue
      if (isTiming()) watch?.(text, context, translation)
      return wording
    }
    if (isTiming()) watch?.(text, context, undefined)
    return undefined
  }

  function plural(one: string, many: string, n: number, values?: MessageValues, options?: MessageOptions): string {
    // Untranslated text is English, so it follows the English rule whatever the visitor's language.
    return fillGaps(wordingOf(one, options?.context, n) ?? (Math.abs(n) === 1 ? one : many), { n, ...values })
  }

  function translate(text: string | Message, values?: MessageValues, options?: MessageOptions): string {
    if (typeof text === 'string') return fillGaps(wordingOf(text, options?.context) ?? text, values)
    const all = { ...text.values, ...values }
    if (text.plural === undefined) return translate(text.text, all, text)
    return plural(text.text, text.plural, Number(text.values?.n), all, text)
  }

  function pick(texts: Readonly<Record<string, string>> | null | undefined): string {
    if (!texts) return ''
    const written = Object.keys(texts).filter((tag) => texts[tag])
    const [best = ''] = [...languages.flatMap((language) => closestTag(language, written) ?? []), ...written]
    return texts[best] ?? ''
  }

  return Object.assign(translate, { plural, pick })
}
