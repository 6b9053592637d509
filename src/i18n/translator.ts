import { fillGaps, type Message, type MessageValues } from '../core/message.ts'

/** The wordings of a counted message, by the plural categories of `Intl.PluralRules`. */
export type PluralForms = Readonly<Partial<Record<Intl.LDMLPluralRule, string>>>

/** One language's translations, keyed by the English text; for a counted message, by its singular. */
export type Catalogue = Readonly<Record<string, string | PluralForms>>

/** Gives text in the visitor's language, or in English where there is no translation. */
export interface Translate {
  /** @example ctx.t('Hello, {name}', { name: user.name }) */
  (text: string | Message, values?: MessageValues): string
  /** @example ctx.t.plural('{n} file', '{n} files', files.length) */
  plural(one: string, many: string, n: number, values?: MessageValues): string
}

/** `catalogues` are searched in order, so a region comes before its language. */
export function createTranslator(locale: string, catalogues: readonly Catalogue[]): Translate {
  const translations = new Map(
    catalogues.toReversed().flatMap((catalogue) => Object.entries(catalogue).filter(([, wording]) => wording !== '')),
  )
  let rules: Intl.PluralRules | undefined

  function plural(one: string, many: string, n: number, values?: MessageValues): string {
    const forms = translations.get(one)
    let wording: string | undefined
    if (typeof forms === 'object') {
      rules ??= new Intl.PluralRules(locale)
      wording = forms[rules.select(n)] || forms.other
    }
    // Untranslated text is English, so it follows the English rule whatever the visitor's language.
    return fillGaps(wording || (n === 1 ? one : many), { n, ...values })
  }

  function translate(text: string | Message, values?: MessageValues): string {
    if (typeof text !== 'string') {
      const all = { ...text.values, ...values }
      return text.plural === undefined ? translate(text.text, all) : plural(text.text, text.plural, Number(all.n), all)
    }
    const wording = translations.get(text)
    return fillGaps(typeof wording === 'string' ? wording : text, values)
  }

  return Object.assign(translate, { plural })
}
