import { checkValue, readText } from '../fields/check.ts'
import { Refusal } from '../fields/kind.ts'
import type { Entry } from './entry.ts'

/** What a control holds, or sends: one text, several, or none for an unticked box. */
export type Texts = readonly string[]

const LOCAL_TIME = /^\s*\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?\s*$/

/** A value as its control shows it. */
export function textsOf({ field: { kind }, control }: Entry, value: unknown): Texts {
  if (value === null || value === undefined || control === 'password') return []
  if (control === 'checkbox') return value ? ['true'] : []
  if (kind.name === 'choices') return value as string[]
  if (kind.name === 'json') return [JSON.stringify(value, null, 2)]
  return [control === 'datetime-local' ? kind.format(value).slice(0, 19) : kind.format(value)]
}

/** The value that a control sent, or a refusal. */
export function readTexts({ field, control }: Entry, texts: Texts): unknown {
  const last = texts.at(-1)
  // A browser sends nothing for boxes that are not ticked, which must not bring the default back.
  if (control === 'checkbox' && last === undefined) return false
  if (field.kind.name === 'choices') return readText(field, [...texts, ''])
  if (control === 'password') return checkValue(field, last)
  if (field.kind.name === 'instant' && LOCAL_TIME.test(last ?? '')) return readText(field, `${last?.trim()}Z`)
  return readText(field, texts)
}

/** The same for all texts that mean the same value, however a browser has rewritten them. */
export function meaningOf(entry: Entry, texts: Texts): string {
  if (entry.control === 'password') return JSON.stringify(texts.filter(Boolean))
  // A one-line control drops the line breaks in its value.
  const sent = entry.control === 'textarea' ? texts : texts.map((text) => text.replace(/[\r\n]/g, ''))
  const value = readTexts(entry, sent.length > 0 || entry.control === 'checkbox' ? sent : [''])
  return JSON.stringify(value instanceof Refusal ? sent.filter(Boolean) : textsOf(entry, value))
}
