import { fileError, type Place, splitLines } from './text-file.ts'

export interface IniEntry extends Place {
  readonly key: string
  readonly value: string
  /** Whether a comment was cut from an unquoted value, which in prose may have been meant as part of it. */
  readonly hasComment: boolean
}

export interface IniSection extends Place {
  /** Empty for the entries above the first heading. */
  readonly name: string
  readonly entries: readonly IniEntry[]
}

const QUOTED = /^"((?:[^"\\]|\\.)*)"/
const COMMENT = /(?:^|\s)(?:;|#\s).*/
const HEADING = /^\[([^\]]*)\]\s*(?:[;#].*)?$/
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', t: '\t', '"': '"', '\\': '\\' }

/** Any other backslash stays, as in a pattern or a Windows path. */
function unquote(inside: string): string {
  return inside.replace(/\\(.)/g, (whole, mark: string) => ESCAPES[mark] ?? whole)
}

function readValue(written: string, place: Place): string {
  if (!written.startsWith('"')) return written.replace(COMMENT, '').trim()
  const [whole, inside] = QUOTED.exec(written) ?? []
  if (whole !== undefined && /^\s*(?:[;#].*)?$/.test(written.slice(whole.length))) return unquote(inside ?? '')
  throw fileError(place, 'The quotes of this value do not match.', 'Close them, and write \\" for a quote inside.')
}

function readEntry(text: string, place: Place): IniEntry {
  const [quoted = '', inside] = QUOTED.exec(text) ?? []
  const equals = text.indexOf('=', quoted.length)
  const bare = text.slice(quoted.length, equals).trim()
  if (equals <= 0 || (quoted && bare)) {
    throw fileError(place, 'This is neither a heading nor an entry.', 'Write [heading], name = value, or ; comment.')
  }
  const key = inside === undefined ? bare : unquote(inside)
  const written = text.slice(equals + 1).trim()
  const hasComment = !written.startsWith('"') && COMMENT.test(written)
  return { ...place, key, value: readValue(written, place), hasComment }
}

/**
 * The sections of an INI file, in order. The usual libraries pass over what they cannot read and keep no line numbers,
 * so a slip would lose an entry without a word.
 */
export function parseIni(text: string, file: string): IniSection[] {
  let entries: IniEntry[] = []
  const sections: IniSection[] = [{ file, line: 1, name: '', entries }]
  const seen = new Map<string, number>()
  function refuseRepeat(id: string, what: string, place: Place): void {
    const first = seen.get(id)
    if (first) throw fileError(place, `${what} is on line ${first} already.`, 'Remove one, or rename it.')
    seen.set(id, place.line)
  }

  for (const [index, written] of splitLines(text).entries()) {
    const content = written.trim()
    const place = { file, line: index + 1 }
    if (content === '' || /^[;#]/.test(content)) continue
    if (!content.startsWith('[')) {
      const entry = readEntry(content, place)
      refuseRepeat(`${sections.length} ${entry.key}`, `"${entry.key}"`, place)
      entries.push(entry)
      continue
    }
    const name = HEADING.exec(content)?.[1]?.trim()
    if (!name) throw fileError(place, 'This heading is empty, or is not closed.', 'Write it like [name].')
    refuseRepeat(`[${name}]`, `[${name}]`, place)
    entries = []
    sections.push({ ...place, name, entries })
  }
  return sections.filter((section) => section.name !== '' || section.entries.length > 0)
}
