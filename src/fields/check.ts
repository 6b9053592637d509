import { type Message, message } from '../core/message.ts'
import { cleanText } from './clean.ts'
import { Refusal, refuse } from './kind.ts'
import { isList } from './kinds/list.ts'
import type { AnyField, Validator } from './value-field.ts'

/** The field's default for one new row, or `undefined` if it has none. */
export function defaultValue({ settings }: AnyField): unknown {
  return typeof settings.default === 'function' ? settings.default() : settings.default
}

/** Whether `''` is a value of this field, rather than a way to leave it empty. */
export function keepsEmptyText({ kind, settings }: AnyField): boolean {
  return kind.name === 'json' || (kind.column.type === 'text' && (kind.limits.min === 0 || settings.default === ''))
}

/** Checks a value's type, presence and limits. Gives its one spelling, `null` for an empty one, or a refusal. */
export function checkValue(field: AnyField, value: unknown): unknown {
  if (value === null || value === undefined || (value === '' && !keepsEmptyText(field))) {
    return field.settings.optional ? null : refuse('This field is required.', undefined, 'required')
  }
  const { kind } = field
  const accepted = kind.accept(value)
  if (accepted instanceof Refusal || accepted === '') return accepted
  if (kind.name === 'translated' && Object.keys(accepted as object).length === 0) return checkValue(field, null)
  return kind.limit(accepted) ?? accepted
}

/**
 * Reads a field from the texts that a URL or a form sent under its name. Gives the value, or a refusal.
 * When nothing was sent the default applies, while an empty text empties the field.
 */
export function readText(field: AnyField, sent: string | readonly string[] | undefined): unknown {
  const { kind } = field
  const texts = (typeof sent === 'string' ? [sent] : (sent ?? [])).map((text) => cleanText(field, text))
  const last = texts.at(-1)
  if (last === undefined)
    return checkValue(field, defaultValue(field) ?? (kind.name === 'choices' || isList(kind) ? [] : null))
  if (kind.name === 'choices') return checkValue(field, texts.filter(Boolean))
  if (isList(kind)) {
    const items = texts.filter(Boolean).map(kind.item.parse)
    return items.find((item) => item instanceof Refusal) ?? checkValue(field, items)
  }
  if (last.trim() === '') return checkValue(field, kind.name === 'json' ? null : '')
  const parsed = kind.parse(last)
  return parsed instanceof Refusal ? parsed : checkValue(field, parsed)
}

/** Runs the field's own validators on a checked value, and gives the first complaint. */
export async function runValidators(field: AnyField, value: unknown): Promise<Message | undefined> {
  if (value === null) return undefined
  for (const validator of (field.settings.validators ?? []) as readonly Validator<unknown>[]) {
    // Some schemas are functions too, so the marker decides.
    const complaint =
      '~standard' in validator
        ? (await validator['~standard'].validate(value)).issues?.[0]?.message
        : await validator(value)
    if (complaint) return typeof complaint === 'string' ? message(complaint) : complaint
  }
  return undefined
}
