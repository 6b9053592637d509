import type { AnyField } from '../fields/value-field.ts'
import type { Amount } from '../i18n/format-number.ts'
import type { WorkContext } from '../work/context.ts'

const NUMERIC_FORMATS = ['number', 'money', 'percent', 'duration', 'unit'] as const
export const FORMATS = [...NUMERIC_FORMATS, 'text', 'boolean', 'date', 'month', 'year', 'time', 'dateTime'] as const

export type FormatName = (typeof FORMATS)[number]

/** How the values of a column or a chart are written. */
export interface ValueFormat {
  /** A `percent` is a fraction of 1, and a `duration` is in seconds. `month` and `year` show that part of a date. */
  readonly format?: FormatName | undefined
  /** A code such as `EUR`. It makes the format `money`. */
  readonly currency?: string | undefined
  /** One that `Intl` knows, such as `kilogram`, or any short text. It makes the format `unit`. */
  readonly unit?: string | undefined
  /** Places after the point. Default: all of a decimal's, and up to three of a float's. */
  readonly digits?: number | undefined
}

type Reader = Pick<WorkContext, 't' | 'format'>

const BY_KIND: Readonly<Record<string, FormatName>> = {
  integer: 'number',
  bigint: 'number',
  float: 'number',
  decimal: 'number',
  boolean: 'boolean',
  date: 'date',
  time: 'time',
  instant: 'dateTime',
}
const KNOWN_UNITS = new Set(Intl.supportedValuesOf('unit'))
const SPANS = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
  ['second', 1],
] as const

export function formatNameOf({ format, currency, unit }: ValueFormat): FormatName {
  return format ?? (currency ? 'money' : unit ? 'unit' : 'text')
}

export function isNumeric(format: ValueFormat): boolean {
  return NUMERIC_FORMATS.some((name) => name === formatNameOf(format))
}

export function formatOfKind(kind: { readonly name: string }): FormatName {
  return BY_KIND[kind.name] ?? 'text'
}

export function formatOfField({ kind, settings }: AnyField): ValueFormat {
  return settings.currency ? { format: 'money', currency: settings.currency } : { format: formatOfKind(kind) }
}

/** The two greatest units that it has, such as "2h 5m". */
function durationText({ format }: Pick<Reader, 'format'>, seconds: number): string {
  const part = (count: number, unit: string): string =>
    format.number(count, { style: 'unit', unit, unitDisplay: 'narrow' })
  const length = Math.abs(seconds)
  const first = SPANS.findIndex(([, span]) => Math.round(length) >= span)
  const [large, small] = [SPANS[first], SPANS[first + 1]]
  if (!large || !small) return part(seconds, 'second')
  const rounded = Math.round(length / small[1]) * small[1]
  // Rounding can reach the next unit: 59m 59.9s is 1h.
  if (rounded >= (SPANS[first - 1]?.[1] ?? Infinity)) return durationText({ format }, Math.sign(seconds) * rounded)
  const rest = (rounded % large[1]) / small[1]
  const whole = part(Math.sign(seconds) * Math.floor(rounded / large[1]), large[0])
  return rest > 0 ? `${whole} ${part(rest, small[0])}` : whole
}

function amountText(ctx: Reader, shape: ValueFormat, value: Amount, given?: Intl.NumberFormatOptions): string {
  const { digits, currency = '', unit = '' } = shape
  const options =
    given ?? (digits === undefined ? {} : { minimumFractionDigits: digits, maximumFractionDigits: digits })
  switch (formatNameOf(shape)) {
    case 'money':
      return ctx.format.money(value, currency, options)
    case 'percent':
      return ctx.format.number(value, { style: 'percent', maximumFractionDigits: 1, ...options })
    case 'duration':
      return durationText(ctx, Number(value))
    case 'unit':
      return unit.split('-per-').every((part) => KNOWN_UNITS.has(part))
        ? ctx.format.number(value, { style: 'unit', unit, ...options })
        : `${ctx.format.number(value, options)}\u00a0${ctx.t(unit)}`
    default:
      return ctx.format.number(value, options)
  }
}

/** A value as the visitor would write it. `numbers` takes the place of `digits`, as for a chart's axis. */
export function formatted(ctx: Reader, shape: ValueFormat, value: unknown, numbers?: Intl.NumberFormatOptions): string {
  if (value === null || value === undefined) return ''
  if (isNumeric(shape)) return amountText(ctx, shape, value as Amount, numbers)
  const day = value as string | Date
  switch (formatNameOf(shape)) {
    case 'boolean':
      return value ? ctx.t('Yes') : ctx.t('No')
    case 'date':
      return ctx.format.date(day)
    case 'month':
      return ctx.format.date(day, { year: 'numeric', month: 'short' })
    case 'year':
      return ctx.format.date(day, { year: 'numeric' })
    case 'time':
      return ctx.format.time(day)
    case 'dateTime':
      return ctx.format.dateTime(value as Date)
    default:
      return typeof value === 'object' ? JSON.stringify(value) : String(value)
  }
}
