import { parseIni } from '../../core/ini.ts'
import { jsonLibrary } from '../../core/json-file.ts'
import { splitLines } from '../../core/text-file.ts'
import type { ReadCatalogue } from '../../i18n/catalogues/files.ts'
import { pluralCategories } from '../../i18n/catalogues/written.ts'
import type { SourceMessage } from './messages.ts'

/** The text of a JSON catalogue with empty entries added, and all else as it was. */
export function addToJson({ text, language }: ReadCatalogue, added: readonly SourceMessage[]): string {
  const { applyEdits, modify } = jsonLibrary()
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  '
  const formattingOptions = { insertSpaces: !indent.includes('\t'), tabSize: indent.length }
  const blanks = Object.fromEntries(pluralCategories(language).map((category) => [category, '']))
  // At the top, because after the last entry they would come between it and a comment beside it.
  return added.reduceRight((json, { text: key, plural, context }) => {
    const path = context === undefined ? [key] : [`@${context}`, key]
    const value = plural === undefined ? '' : blanks
    return applyEdits(json, modify(json, path, value, { formattingOptions, getInsertionIndex: () => 0 }))
  }, text)
}

/** The same for an INI catalogue. */
export function addToIni({ text, shown, language }: ReadCatalogue, added: readonly SourceMessage[]): string {
  const quote = (key: string): string =>
    /^[^\s;#["=][^=\n\t]*(?<!\s)$/.test(key) ? key : `"${key.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`
  const lines = text.trim() === '' ? [] : splitLines(text.trimEnd())
  for (const { text: key, plural, context } of added) {
    const keys = plural === undefined ? [key] : pluralCategories(language).map((category) => `${key}[${category}]`)
    const entries = keys.map((one) => `${quote(one)} =`)
    const heading = context === undefined ? '' : `@${context}`
    const sections = parseIni(lines.join('\n'), shown)
    const section = sections.find(({ name }) => name === heading)
    if (section) lines.splice(section.entries.at(-1)?.line ?? section.line, 0, ...entries)
    else if (heading) lines.push('', `[${heading}]`, ...entries)
    else lines.splice(sections.length > 0 ? 0 : lines.length, 0, ...entries)
  }
  return `${lines.join('\n')}\n`
}
