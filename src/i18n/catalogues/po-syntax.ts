import { decodeText } from '../../core/decode-text.ts'
import { fileError, type Place, splitLines } from '../../core/text-file.ts'
import { keyOf } from './catalogue.ts'

export interface PoEntry {
  readonly line: number
  /** Every comment line as it is written, with its `#`. */
  readonly comments: readonly string[]
  readonly context?: string | undefined
  /** Empty for the header. */
  readonly id: string
  readonly plural?: string | undefined
  readonly forms: readonly string[]
  readonly obsolete: boolean
}

export interface PoFile {
  readonly entries: readonly PoEntry[]
  /** The comments after the last entry. */
  readonly trailer: readonly string[]
}

interface Draft {
  line: number
  obsolete: boolean
  readonly comments: string[]
  readonly fields: Map<string, string>
}

const FIELD = /^(msgctxt|msgid_plural|msgid|msgstr(?:\s*\[\s*\d+\s*\])?)\s*(".*)$/s
const ESCAPE = /(?:\\(?:[0-7]{1,3}|x[\da-fA-F]{1,2}))+|\\(.)|"/gs
// biome-ignore format: a table
export const ESCAPES: Readonly<Record<string, string>> = {
  n: '\n', t: '\t', r: '\r', a: '\x07', b: '\b', f: '\f', v: '\v', '"': '"', '\\': '\\',
}

function unquote(written: string, place: Place, charset: string | undefined): string {
  const mismatch = () =>
    fileError(place, 'The quotes of this text do not match.', 'Close them, and write \\" for a quote inside.')
  const inside = written.slice(1, -1)
  if (written.length < 2 || !written.endsWith('"') || inside.replace(/\\./gs, '').endsWith('\\')) throw mismatch()
  return inside.replace(ESCAPE, (whole, mark: string | undefined) => {
    if (whole === '"') throw mismatch()
    if (mark === undefined) {
      const codes = whole.split('\\').slice(1)
      return decodeText(
        Uint8Array.from(codes.map((code) => Number(code[0] === 'x' ? `0${code}` : `0o${code}`))),
        charset,
      )
    }
    const character = ESCAPES[mark]
    if (character) return character
    throw fileError(place, `\\${mark} is not an escape.`, 'Write \\\\ for a backslash.')
  })
}

/** The fields that may come next. */
function expected({ fields }: Draft): string[] {
  const last = [...fields.keys()].at(-1)
  if (last === undefined) return ['msgid', 'msgctxt']
  if (last === 'msgctxt') return ['msgid']
  if (last === 'msgid') return ['msgstr', 'msgid_plural']
  if (last === 'msgid_plural') return ['msgstr[0]']
  const following = ['msgid', 'msgctxt']
  return last === 'msgstr' ? following : [`msgstr[${formsOf(fields).length}]`, ...following]
}

function formsOf(fields: Draft['fields']): string[] {
  return [...fields].flatMap(([name, text]) => (name.startsWith('msgstr') ? [text] : []))
}

/** The entries of a `.po` file. The usual library keeps no line numbers, and lets a repeated entry win in silence. */
export function parsePo(text: string, file: string, charset?: string): PoFile {
  const entries: PoEntry[] = []
  const lines = new Map<string, number>()
  const blank = (): Draft => ({ line: 0, obsolete: false, comments: [], fields: new Map() })
  let draft = blank()

  function finish(): void {
    const { line, obsolete, comments, fields } = draft
    const [context, id = '', plural] = ['msgctxt', 'msgid', 'msgid_plural'].map((name) => fields.get(name))
    const forms = formsOf(fields)
    if (forms.length === 0) throw fileError({ file, line }, 'This entry has no msgstr.', 'Add one, even an empty one.')
    const first = obsolete ? undefined : lines.get(keyOf(id, context))
    if (first) throw fileError({ file, line }, `"${id}" is on line ${first} already.`, 'Remove one, or add a msgctxt.')
    if (!obsolete) lines.set(keyOf(id, context), line)
    entries.push({ line, comments, context, id, plural, forms, obsolete })
    draft = blank()
  }

  for (const [index, written] of splitLines(text).entries()) {
    const place = { file, line: index + 1 }
    const [, obsolete, content = ''] = /^(#~\s*(?="|msg))?(.*)$/s.exec(written.trim()) ?? []
    if (content === '') continue
    const isComplete = formsOf(draft.fields).length > 0
    if (content.startsWith('#')) {
      if (isComplete) finish()
      draft.comments.push(content)
      continue
    }
    const last = [...draft.fields.keys()].at(-1)
    if (content.startsWith('"') && last) {
      draft.fields.set(last, draft.fields.get(last) + unquote(content, place, charset))
      continue
    }
    const [, keyword = '', quoted = ''] = FIELD.exec(content) ?? []
    const name = keyword.replace(/\s/g, '')
    if (!expected(draft).includes(name)) {
      const fix = 'Follow it with a text in straight double quotes, or start a comment with #.'
      throw fileError(place, `This line should start with ${expected(draft).slice(0, 2).join(' or ')}.`, fix)
    }
    if (isComplete && !name.startsWith('msgstr')) finish()
    draft.line ||= place.line
    draft.obsolete ||= obsolete !== undefined
    draft.fields.set(name, unquote(quoted, place, charset))
  }
  if (draft.fields.size > 0) finish()
  return { entries, trailer: draft.comments }
}

export function flagsOf({ comments }: Pick<PoEntry, 'comments'>): string[] {
  return comments.flatMap((comment) => (comment.startsWith('#,') ? (comment.slice(2).match(/[^\s,][^,]*/g) ?? []) : []))
}

export function isHeader({ id, context, obsolete }: PoEntry): boolean {
  return id === '' && context === undefined && !obsolete
}
