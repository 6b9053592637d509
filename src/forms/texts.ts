import { Invalid } from '../core/errors.ts'
import { chunks } from '../core/objects.ts'
import { checkValue, readText } from '../fields/check.ts'
import { cleanText } from '../fields/clean.ts'
import { type Kind, Refusal, refuse } from '../fields/kind.ts'
import type { DateRange } from '../fields/kinds/date-range.ts'
import { filesIn } from '../fields/kinds/file.ts'
import { writeDate } from '../i18n/read-date.ts'
import { writeNumber } from '../i18n/read-number.ts'
import { ADDRESSES } from './addresses.ts'
import { ownControl } from './controls/definition.ts'
import type { Reader } from './conventions.ts'
import { type Entry, optionKind, separatorOf } from './entry.ts'
import { fileToken, readFiles } from './files.ts'
import { instantTexts, typedDate, typedInstant, typedNumber, typedTime } from './typed.ts'

/** What a control holds, or sends: one text, several, or none for an unticked box. */
export type Texts = readonly string[]

/** Controls that a person types into. The others send back, letter for letter, what they were given. */
const TYPED = ['text', 'number', 'money', 'date', 'time', 'dateTime']

export function isNumeric({ name }: Kind): boolean {
  return name === 'integer' || name === 'bigint' || name === 'float' || name === 'decimal'
}

/** A value as its control shows it. */
export function textsOf(entry: Entry, value: unknown, reader: Reader): Texts {
  const { field, control, multiple } = entry
  const { kind } = field
  if (value === null || value === undefined || control === 'password') return []
  const show = ownControl(reader.ctx, control)?.show
  if (show) return show(value, { ...reader, field })
  if (control === 'checkbox') return value ? ['true'] : []
  if (multiple) return (value as unknown[]).map(optionKind(entry).format)
  if (kind.name === 'json') return [JSON.stringify(value, null, 2)]
  if (kind.name === 'file') return filesIn(value).map((file) => fileToken(reader.ctx, file, false))
  if (kind.name === 'dateRange') return [(value as DateRange).from, (value as DateRange).to]
  if (control === 'translated') return Object.entries(value).flat()

  const plain = kind.format(value)
  if (!TYPED.includes(control)) return [plain]
  if (kind.name === 'instant') return instantTexts(value as Date, reader)
  if (kind.name === 'time') return [plain.replace(/:00$/, '')]
  if (kind.name === 'date' && control === 'text') return [writeDate(plain, reader.locale)]
  return [isNumeric(kind) ? writeNumber(plain, reader.locale) : plain]
}

function readRange(texts: Texts, reader: Reader): unknown {
  const [from, to] = [texts[0], texts[1]].map((text) => (text?.trim() ? typedDate(text, reader) : undefined))
  return [from, to].find((day) => day instanceof Refusal) ?? (from || to ? { from, to } : null)
}

/** Each language's tag is sent before its text. */
function readTranslated({ field }: Entry, texts: Texts): unknown {
  const pairs = [...chunks(texts, 2)].flatMap(([tag = '', typed = '']) => {
    const text = field.kind.limits.each?.parse(cleanText(field, typed))
    return text ? [[tag, text] as const] : []
  })
  return pairs.find(([, text]) => text instanceof Refusal)?.[1] ?? (pairs.length > 0 ? Object.fromEntries(pairs) : null)
}

/** The value in texts that need more than the field's plain reading. Undefined if they do not. */
function readSpecially(entry: Entry, texts: Texts, reader: Reader): unknown {
  const { field, control } = entry
  const { kind } = field
  const read = ownControl(reader.ctx, control)?.read
  if (read) return read(texts, { ...reader, field }) ?? null
  // A browser sends nothing for a box that is not ticked, which must not bring the default back.
  if (control === 'checkbox' && texts.length === 0) return false
  if (control === 'password') return cleanText(field, texts.at(-1) ?? '')
  if (kind.name === 'file') return readFiles(reader.ctx, entry, texts)
  if (kind.name === 'dateRange') return readRange(texts, reader)
  if (control === 'translated') return readTranslated(entry, texts)

  const typed = TYPED.includes(control) && cleanText(field, texts[0] ?? '').trim()
  if (!typed) return undefined
  if (kind.name === 'instant') return typedInstant(field, [typed, ...texts.slice(1)], reader)
  if (kind.name === 'date') return typedDate(typed, reader)
  if (kind.name === 'time') return typedTime(typed)
  return isNumeric(kind) ? typedNumber(field, typed, reader) : undefined
}

function itemsIn(entry: Entry, texts: Texts): Texts {
  const mark = separatorOf(entry)?.[0]
  return mark ? texts.flatMap((text) => text.split(mark)).map((item) => item.trim()) : texts
}

/** The value that a control sent, or a refusal. */
export function readTexts(entry: Entry, texts: Texts, reader: Reader): unknown {
  const { field, multiple } = entry
  try {
    const value = readSpecially(entry, texts, reader)
    if (value !== undefined) return value instanceof Refusal ? value : checkValue(field, value)
  } catch (error) {
    if (!(error instanceof Invalid)) throw error
    return error.problems[0] ? new Refusal(error.problems[0].message) : refuse('This does not have the expected form.')
  }
  const isEmptyInstant = field.kind.name === 'instant' && TYPED.includes(entry.control) && texts.length > 0
  const tidied = itemsIn(entry, texts).map(ADDRESSES.get(entry.control)?.tidy ?? String)
  return readText(field, multiple ? [...tidied, ''] : isEmptyInstant ? [''] : tidied)
}

/** The same for all texts that mean the same value, however a browser has rewritten them. */
export function meaningOf(entry: Entry, texts: Texts, reader: Reader): string {
  const { control, field } = entry
  if (control === 'password') return JSON.stringify(texts.filter(Boolean))
  // A one-line control drops the line breaks in its value, and any other spells them its own way.
  const hasLines = control === 'textarea' || field.kind.limits.long === true
  const sent = texts.map((text) => text.replace(/\r\n?|\n/g, hasLines ? '\n' : ''))
  const value = readTexts(entry, sent.length > 0 || control === 'checkbox' ? sent : [''], reader)
  if (value instanceof Refusal) return JSON.stringify(sent.filter(Boolean))
  if (value === null) return '[]'
  if (field.kind.name === 'file') return JSON.stringify(filesIn(value).map(({ id }) => id))
  if (!entry.multiple) return JSON.stringify([field.kind.format(value)])
  const items = (value as unknown[]).map(optionKind(entry).format)
  // Boxes are sent in the order of the page, whereas typed items are in the visitor's own.
  return JSON.stringify(separatorOf(entry) ? items : items.sort())
}

/** A value as a message quotes it. */
export function spoken({ field }: Entry, value: unknown, { ctx }: Reader): string {
  const { kind, settings } = field
  if (kind.name === 'date' || (kind.name === 'dateRange' && typeof value === 'string'))
    return ctx.format.date(value as string)
  if (kind.name === 'time') return ctx.format.time(value as string)
  if (kind.name === 'instant') return ctx.format.dateTime(value as Date)
  if (settings.currency) return ctx.format.money(value as string, settings.currency)
  if (isNumeric(kind)) return writeNumber(kind.format(value), ctx.format.locale)
  const labels = [value].flat().map((one) => kind.limits.choices?.find((choice) => choice.value === one)?.label)
  return labels.every(Boolean) ? labels.map((label) => ctx.t(label as string)).join(', ') : kind.format(value)
}
