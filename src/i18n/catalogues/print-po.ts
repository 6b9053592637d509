import { usualPluralForms } from './plural-forms.ts'
import { ESCAPES, isHeader, type PoEntry, type PoFile } from './po-syntax.ts'

const MARKS = new Map(Object.entries(ESCAPES).map(([mark, character]) => [character, `\\${mark}`]))

export function quote(text: string): string {
  return `"${text.replace(/[\p{Cc}"\\]/gu, (character) => MARKS.get(character) ?? character)}"`
}

function printField(name: string, text: string | undefined): string[] {
  if (text === undefined) return []
  const lines = text.split(/(?<=\n)/)
  return lines.length > 1 ? [`${name} ""`, ...lines.map(quote)] : [`${name} ${quote(text)}`]
}

function printEntry({ comments, context, id, plural, forms, obsolete }: PoEntry): string {
  const fields = [
    ...printField('msgctxt', context),
    ...printField('msgid', id),
    ...printField('msgid_plural', plural),
    ...forms.flatMap((form, at) => printField(plural === undefined ? 'msgstr' : `msgstr[${at}]`, form)),
  ]
  return [...comments, ...fields.map((line) => (obsolete ? `#~ ${line}` : line))].join('\n')
}

export function printPo({ entries, trailer }: PoFile): string {
  return `${[...entries.map(printEntry), ...(trailer.length > 0 ? [trailer.join('\n')] : [])].join('\n\n')}\n`
}

export function newHeader(language: string): PoEntry {
  const fields = [
    `Language: ${language.replaceAll('-', '_')}`,
    'MIME-Version: 1.0',
    'Content-Type: text/plain; charset=UTF-8',
    'Content-Transfer-Encoding: 8bit',
    `Plural-Forms: ${usualPluralForms(language) ?? 'nplurals=INTEGER; plural=EXPRESSION;'}`,
  ]
  return { line: 0, comments: [], id: '', forms: [`${fields.join('\n')}\n`], obsolete: false }
}

/** The file is written as UTF-8, whatever it was. */
export function declareUtf8(po: PoFile): PoFile {
  const declare = (header: string): string => header.replace(/(charset=)[\w.:-]+/i, '$1UTF-8')
  const entries = po.entries.map((entry) => (isHeader(entry) ? { ...entry, forms: entry.forms.map(declare) } : entry))
  return { ...po, entries }
}
