import { at, fileError } from '../../core/text-file.ts'
import { type Catalogue, keyOf, plainTranslation, type Translation, UNTRANSLATED } from './catalogue.ts'
import { type PluralRule, parsePluralForms, usualPluralForms } from './plural-forms.ts'
import { flagsOf, isHeader, type PoEntry, type PoFile } from './po-syntax.ts'

/** The charset that the header declares, and its line. `text` may be decoded wrongly, since the header is ASCII. */
export function declaredCharset(text: string): { name: string; offset: number } | undefined {
  const match = /Content-Type:(?:[^"\\\r\n]|"\s*"){0,80}?charset=(?:"\s*")?([\w.:-]+)/i.exec(text)
  // A template has the word CHARSET in that place.
  return match?.[1] && match[1] !== 'CHARSET' ? { name: match[1], offset: match.index } : undefined
}

/** The header's own rule or, where it has none or only a template's blanks, the language's usual one. */
export function pluralRuleOf({ entries }: PoFile, file: string, language: string): PluralRule | undefined {
  const header = entries.find(isHeader)
  const written = /^\s*Plural-Forms:(.*)$/im.exec(header?.forms[0] ?? '')?.[1]?.trim()
  const rule = written && !written.includes('INTEGER') ? written : usualPluralForms(language)
  return rule === undefined ? undefined : at({ file, line: header?.line ?? 1 }, () => parsePluralForms(rule, language))
}

export function poCatalogue(po: PoFile, file: string, language: string): Catalogue {
  const rule = pluralRuleOf(po, file, language)

  function translationOf(entry: PoEntry): Translation {
    const { forms, plural, line } = entry
    const wordings = forms.filter((form) => form.trim() !== '')
    if (wordings.length === 0 || flagsOf(entry).some((flag) => flag.trim() === 'fuzzy')) return UNTRANSLATED
    if (plural === undefined) return plainTranslation(forms[0] ?? '', () => rule?.count !== 1)
    if (!rule) throw fileError({ file, line }, 'This entry has plurals, and the header has no Plural-Forms.', 'Add it.')
    if (forms.length !== rule.count) {
      const problem = `The plural rule has ${rule.count} forms, and this entry has ${forms.length}.`
      throw fileError({ file, line }, problem, 'Give each form a msgstr, or correct Plural-Forms in the header.')
    }
    return { wordings, wordingFor: (n = 1) => forms[rule.formFor(n)] }
  }

  const live = po.entries.filter((entry) => !entry.obsolete && !isHeader(entry))
  return new Map(live.map((entry) => [keyOf(entry.id, entry.context), translationOf(entry)]))
}
