import { refuseUnknownOptions } from '../../core/options.ts'
import { at, fileError, lineAt } from '../../core/text-file.ts'
import { isCalendarDate } from '../../fields/kinds/time.ts'

const KEYS = ['title', 'summary', 'updated', 'draft']
const OPENING = /^\s*---[ \t]*\n/
const CLOSING = /^---[ \t]*$/m
const ISO_DATE = /^(\d{4}-\d\d-\d\d)(?:[T ]\d\d:\d\d.*)?$/

interface FrontMatter {
  readonly title?: string | undefined
  readonly summary?: string | undefined
  readonly updated: Date | null
  readonly draft: boolean
}

/** By key, each value and its place. `start` is the line that `yaml` starts on. */
async function readValues(yaml: string, file: string, start: number) {
  const { isMap, isScalar, parseDocument } = await import('yaml')
  // In this schema every value is text, so a title such as 1984 stays one.
  const { contents, errors } = parseDocument(yaml, { schema: 'failsafe' })
  const placeAt = (offset: number) => ({ file, line: start + lineAt(yaml, offset) - 1 })
  const unreadable = (offset: number) =>
    fileError(
      placeAt(offset),
      'The front matter cannot be read.',
      'Write one "key: value" to a line, with quotes around a value that has a colon.',
    )
  if (errors[0] || (contents && !isMap(contents))) throw unreadable(errors[0]?.pos[0] ?? 0)

  const entries = (contents?.items ?? []).map(({ key, value }) => {
    if (!isScalar(value)) throw unreadable(key.range[0])
    const place = placeAt(key.range[0])
    at(place, () => refuseUnknownOptions('The front matter', { [String(key)]: true }, KEYS))
    // YAML would cut "We are #1" short. A comment has a blank after its sign.
    const rest = value.type === 'PLAIN' ? /^[ \t]*#\S.*/.exec(yaml.slice(value.range[1]))?.[0] : undefined
    return [String(key), { text: `${value.value}${rest?.trimEnd() ?? ''}`, place }] as const
  })
  return Object.fromEntries(entries)
}

/** What a file says of itself between two lines of `---`, and the text after that. Its lines end in `\n`. */
export async function splitFrontMatter(text: string, file: string): Promise<[FrontMatter, string]> {
  const opening = OPENING.exec(text)?.[0] ?? ''
  const rest = text.slice(opening.length)
  const closing = opening ? CLOSING.exec(rest) : null
  const start = lineAt(text, opening.length)
  // Shown as text, it would publish a draft.
  if (opening && !closing && /^\s*\w+:/.test(rest))
    throw fileError({ file, line: start - 1 }, 'The front matter does not end.', 'Put a line of --- after it.')
  if (!closing) return [{ updated: null, draft: false }, text]

  const { title, summary, updated, draft } = await readValues(rest.slice(0, closing.index), file, start)
  const date = updated?.text ? new Date(updated.text) : null
  // Date guesses at 01/02/2027.
  if (updated && date && (Number.isNaN(date.getTime()) || !isCalendarDate(ISO_DATE.exec(updated.text)?.[1] ?? '')))
    throw fileError(updated.place, `"${updated.text}" is not a date.`, 'Write it like 2027-01-31.')
  if (draft && !/^(?:true|false)$/i.test(draft.text))
    throw fileError(draft.place, `"draft" cannot be "${draft.text}".`, 'Write true or false.')
  const facts = {
    title: title?.text,
    summary: summary?.text,
    updated: date,
    draft: draft?.text.toLowerCase() === 'true',
  }
  return [facts, rest.slice(closing.index + closing[0].length)]
}
