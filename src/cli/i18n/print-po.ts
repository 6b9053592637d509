import { ESCAPES, type PoEntry, type PoFile } from '../../i18n/catalogues/po-syntax.ts'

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
