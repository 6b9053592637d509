import { sentenceCase } from '../../../core/names.ts'
import type { Kind } from '../../../fields/kind.ts'
import type { AnyField } from '../../../fields/value-field.ts'
import type { AnyRow } from '../../../model/row-types.ts'
import type { Output } from '../../../model/summary/outputs.ts'
import type { Period } from '../../../sql/grammar.ts'
import { valueText } from '../../../ui/value.tsx'
import { formatOfField, formatOfKind, formatted, type ValueFormat } from '../../../ui/value-format.ts'
import type { WorkContext } from '../../../work/context.ts'
import type { TotalName } from './totals.ts'

/** What rows say of one of their columns. A table's own options go over it. */
export interface Facts extends ValueFormat {
  readonly name: string
  label(ctx: WorkContext): string
  /** How a value reads, where its format alone does not say. */
  readonly text?: ((ctx: WorkContext, value: unknown) => string) | undefined
  /** Where its value is, if not under its name. */
  readonly read?: ((row: AnyRow) => unknown) | undefined
  /** What the rows can be sorted by to order it. False if nothing. Default: its name. */
  readonly sort?: string | false | undefined
  readonly total?: TotalName | undefined
  /** For a related row, its key. It is never shown, and tells apart two rows of one name. */
  readonly identity?: readonly Facts[] | undefined
  /** Whether its order takes no notice of letter case. */
  readonly caseless?: boolean | undefined
}

/** Their values are stored in one way and read in another. */
const SPOKEN_KINDS = ['choice', 'choices', 'translated', 'file', 'list', 'bytes', 'dateRange']

export function named(name: string, label = sentenceCase(name)): Facts {
  return { name, label: (ctx) => ctx.t(label) }
}

export function ofField(name: string, field: AnyField, label = field.settings.label): Facts {
  // A whole number may be a year or an id, which valueText() does not group.
  const isSpoken = SPOKEN_KINDS.includes(field.kind.name) || field.kind.name === 'integer'
  return {
    ...named(name, label),
    ...formatOfField(field),
    text: isSpoken ? (ctx, value) => valueText(ctx, field, value) : undefined,
    sort: field.kind.column.type === 'json' || field.kind.name === 'bytes' ? false : undefined,
  }
}

export function formatOfPeriod(period: Period): ValueFormat {
  return { format: period === 'month' || period === 'year' ? period : 'date' }
}

export function ofOutput({ name, kind, field, period, reduce }: Output): Facts {
  if (period) return { ...named(name), ...formatOfPeriod(period) }
  if (field && !reduce) return ofField(name, field, name.includes('.') ? undefined : field.settings.label)
  const currency = field?.settings.currency
  return {
    ...named(name),
    format: currency ? 'money' : formatOfKind(kind as Kind),
    currency,
    digits: digitsOf(kind, field),
  }
}

/** An average has more places than are worth showing. */
function digitsOf({ column }: Kind, field: AnyField | undefined): number | undefined {
  const own = field?.kind.column
  return own?.type === 'decimal' && column.type === 'decimal' && column.scale > own.scale ? own.scale : undefined
}

/** For rows that nothing describes. Text counts as a number or a date only if every value is spelt as a row spells those. */
export function ofValues(name: string, rows: readonly AnyRow[], areAll: boolean): Facts {
  const values = rows.flatMap((row) => (row[name] === null || row[name] === undefined ? [] : [row[name]]))
  const all = (test: (value: unknown) => boolean): boolean => values.length > 0 && values.every(test)
  const spelt = (pattern: RegExp) => (value: unknown) => areAll && typeof value === 'string' && pattern.test(value)
  const isNumber = (value: unknown): boolean =>
    typeof value === 'number' || typeof value === 'bigint' || spelt(/^-?(?:0|[1-9]\d*)\.\d+$/)(value)
  const isDay = (value: unknown): boolean =>
    spelt(/^\d{4}-\d\d-\d\d$/)(value) && new Date(value as string).toJSON()?.startsWith(value as string) === true
  const tests = {
    number: isNumber,
    boolean: (value: unknown) => typeof value === 'boolean',
    dateTime: (value: unknown) => value instanceof Date,
    date: isDay,
  }
  const [format = 'text'] = Object.entries(tests).find(([, test]) => all(test)) ?? []
  return { ...named(name), format: format as ValueFormat['format'] }
}

/** A format that is given takes the place of the one that the rows have, with all that went with it. */
export function reshaped(
  facts: Facts,
  { format, currency, unit, digits, label }: ValueFormat & { label?: string | undefined },
): Facts {
  const labelled = label === undefined ? facts : { ...facts, label: named(facts.name, label).label }
  if (!format && !currency && !unit) return digits === undefined ? labelled : { ...labelled, digits, text: undefined }
  const kept = format === 'money' ? facts.currency : undefined
  return { ...labelled, format, currency: currency ?? kept, unit, digits, text: undefined }
}

export function valueIn(row: AnyRow, { name, read }: Facts): unknown {
  return (read ? read(row) : row[name]) ?? null
}

export function textOf(ctx: WorkContext, facts: Facts, value: unknown): string {
  return value === null ? '' : facts.text ? facts.text(ctx, value) : formatted(ctx, facts, value)
}

/** The same for equal values, so that they can be looked up. */
export function keyOf(value: unknown): string {
  return typeof value === 'object' ? JSON.stringify(value) : `${typeof value === 'string' ? '"' : ''}${value}`
}

/** The same for rows that mean the same in this column. Two customers of one name are not the same. */
export function keyIn(row: AnyRow, facts: Facts): string {
  return [facts, ...(facts.identity ?? [])].map((one) => keyOf(valueIn(row, one))).join('\0')
}
