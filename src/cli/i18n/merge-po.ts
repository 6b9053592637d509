import { keyOf } from '../../i18n/catalogues/catalogue.ts'
import { flagsOf, isHeader, type PoEntry, type PoFile } from '../../i18n/catalogues/po-syntax.ts'
import { newHeader, quote } from '../../i18n/catalogues/print-po.ts'
import type { Messages, SourceMessage } from './messages.ts'

export interface MergeOptions {
  readonly language: string
  /** How many forms a new counted message gets. */
  readonly formCount: number
  /** Whether an entry that the source does not have is still of use. */
  keeps(key: string): boolean
  /** The translation that a new entry starts with. */
  suggest(key: string): readonly string[] | undefined
}

/** The comments that come from the source, and are written anew each time. */
const GENERATED = /^#(?::|\. Translators:)/
const KEEP = /^#\s*keep\b/i

/** Entries stay where they are, new ones follow them, and those that are no longer used go last, as obsolete. */
export function mergePo(po: PoFile, messages: Messages, options: MergeOptions): PoFile {
  const keyIn = (entry: PoEntry): string => keyOf(entry.id, entry.context)
  const body = po.entries.filter((entry) => !isHeader(entry))
  // Of two entries for one message, the live one counts.
  const counted = [...body.filter((entry) => entry.obsolete), ...body.filter((entry) => !entry.obsolete)]
  const known = new Map(counted.map((entry) => [keyIn(entry), entry]))

  const kept = body.flatMap((entry) => {
    const message = known.get(keyIn(entry)) === entry ? messages.get(keyIn(entry)) : undefined
    if (message) return [update(entry, message, options.formCount)]
    const stays = entry.obsolete || options.keeps(keyIn(entry)) || entry.comments.some((line) => KEEP.test(line))
    return stays ? [entry] : retire(entry)
  })
  const added = [...messages].flatMap(([key, message]) => (known.has(key) ? [] : [create(key, message, options)]))
  const entries = [...kept.filter((entry) => !entry.obsolete), ...added, ...kept.filter((entry) => entry.obsolete)]
  return { entries: [po.entries.find(isHeader) ?? newHeader(options.language), ...entries], trailer: po.trailer }
}

function create(key: string, message: SourceMessage, { formCount, suggest }: MergeOptions): PoEntry {
  const { text: id, plural, context } = message
  const blanks = Array<string>(plural === undefined ? 1 : formCount).fill('')
  const suggested = suggest(key)
  const forms = suggested?.length === blanks.length ? suggested : blanks
  return { line: 0, comments: withSource([], message), context, id, plural, forms, obsolete: false }
}

function update(entry: PoEntry, message: SourceMessage, formCount: number): PoEntry {
  const { plural } = message
  const comments = entry.comments.map((line) => line.replace(/^#~\|/, '#|'))
  const wanted = plural === undefined ? 1 : formCount
  if (entry.plural === plural && entry.forms.length === wanted) {
    return { ...entry, comments: withSource(comments, message), obsolete: false }
  }
  // The translation was made for another wording, so it stays for a translator to look at.
  const spare = entry.forms.slice(wanted).flatMap((form) => (form ? `# Formerly also ${quote(form)}` : []))
  const flags = new Set([...(entry.forms.some(Boolean) ? ['fuzzy'] : []), ...flagsOf(entry)])
  const others = comments.filter((line) => !line.startsWith('#,'))
  const flagged = [...spare, ...others, ...(flags.size > 0 ? [`#, ${[...flags].join(', ')}`] : [])]
  const forms = Array.from({ length: wanted }, (_, at) => entry.forms[at] ?? '')
  return { ...entry, comments: withSource(flagged, message), plural, forms, obsolete: false }
}

function retire(entry: PoEntry): PoEntry[] {
  const comments = entry.comments.filter((line) => !GENERATED.test(line)).map((line) => line.replace(/^#\|/, '#~|'))
  const holdsWork = entry.forms.some(Boolean) || comments.some((line) => !line.startsWith('#,'))
  return holdsWork ? [{ ...entry, comments, obsolete: true }] : []
}

/** In gettext's order: the translator's comments, the programmer's, the files, the flags, the former text. */
function withSource(comments: readonly string[], { notes, files }: SourceMessage): string[] {
  const rank = (line: string): number => ['.', ':', ',', '|'].indexOf(line.charAt(1))
  const generated = [...notes.map((note) => `#. ${note}`), ...files.map((file) => `#: ${file}`)]
  return [...comments.filter((line) => !GENERATED.test(line)), ...generated].sort((a, b) => rank(a) - rank(b))
}
