import { PurlinError } from '../core/errors.ts'
import { suggest } from '../core/suggest.ts'
import type { Amount } from '../i18n/format-number.ts'
import { formatted, isNumeric, type ValueFormat } from '../ui/value-format.ts'
import type { WorkContext } from '../work/context.ts'
import { CHART_TYPES, type ChartData, type ChartType } from './chart.ts'
import { PALETTE_SIZE, type Paint } from './shapes.ts'

export type Reader = Pick<WorkContext, 't' | 'format'>

export function checkChart({ type, title, labels, series }: ChartData): void {
  const refuse = (problem: string, fix: string | undefined): never => {
    throw new PurlinError('invalid_chart', `The chart "${title}" ${problem}.`, { fix })
  }
  if (!CHART_TYPES.includes(type)) refuse(`has the unknown type "${type}"`, suggest(String(type), [...CHART_TYPES]))
  if (type === 'pie' && series.length > 1)
    refuse(`is a pie of ${series.length} series`, "Give it one, or use 'stackedBar'.")
  for (const { label, values } of series) {
    if (values.length !== labels.length)
      refuse(
        `has ${labels.length} labels, but ${values.length} values of "${label}"`,
        'Give null where one is missing.',
      )
    const text = values.find((value) => typeof value === 'string' && !/^[+-]?\d+(\.\d+)?$/.test(value))
    if (text !== undefined)
      refuse(
        `has the value "${String(text).slice(0, 100)}" in "${label}"`,
        "Give a number, or a decimal such as '12.50'.",
      )
  }
}

/** Null for what has no place on an axis, such as the result of a division by zero. */
export function plotted(value: Amount | null | undefined): number | null {
  return value !== null && Number.isFinite(Number(value)) ? Number(value) : null
}

/** A loss is no part of a whole, so a pie that has one becomes bars. */
export function drawnType({ type, series }: ChartData): ChartType {
  return type === 'pie' && series[0]?.values.some((value) => (plotted(value) ?? 0) < 0) ? 'bar' : type
}

export function numericFormat({ format, currency, unit, digits }: ValueFormat): ValueFormat {
  const given = { format, currency, unit, digits }
  return isNumeric(given) ? given : { format: 'number', digits }
}

/** A value in full. Unless `digits` says so, a tiny float is not rounded to zero. */
export function valueText(ctx: Reader, chart: ChartData, value: Amount | null | undefined): string {
  if (plotted(value) === null) return ''
  const size = typeof value === 'number' ? Math.abs(value) : 0
  const format = numericFormat(chart)
  if (size >= 1e21) return formatted(ctx, format, value, { notation: 'scientific', maximumSignificantDigits: 15 })
  if (size === 0 || size >= 0.01 || chart.digits !== undefined) return formatted(ctx, format, value)
  return formatted(ctx, format, value, {
    maximumSignificantDigits: 3,
    notation: size < 1e-9 ? 'scientific' : 'standard',
  })
}

/** More colours than the palette's could not be told apart, so the greatest get them and the others are grey. */
export function paintsBySize(sizes: readonly number[]): Paint[] {
  const greatest = sizes
    .map((size, index) => ({ size, index }))
    .sort((one, other) => other.size - one.size)
    .slice(0, PALETTE_SIZE)
    .map(({ index }) => index)
    .sort((one, other) => one - other)
  return sizes.map((_, index) => (greatest.includes(index) ? greatest.indexOf(index) : 'rest'))
}

/** What the grey stands for. */
export function restLabel(ctx: Reader, labels: readonly string[]): string {
  return labels.length === 1 ? (labels[0] ?? '') : ctx.t.plural('{n} other', '{n} others', labels.length)
}

/** The chart in a sentence or two, for those who do not see it. */
export function summaryOf(ctx: Reader, chart: ChartData): string {
  const kind = {
    line: ctx.t('Line chart.'),
    bar: ctx.t('Bar chart.'),
    stackedBar: ctx.t('Stacked bar chart.'),
    pie: ctx.t('Pie chart.'),
  }[drawnType(chart)]
  const [first, ...others] = chart.series.flatMap(({ label, values }) =>
    values.flatMap((value, index) => {
      const place = chart.series.length > 1 ? `${label}, ${chart.labels[index]}` : chart.labels[index]
      return plotted(value) === null ? [] : [{ value, place }]
    }),
  )
  if (!first) return `${kind} ${ctx.t('No data')}`
  const named = ({ value, place }: typeof first): string => `${valueText(ctx, chart, value)} (${place})`
  const highest = others.reduce((best, next) => (Number(next.value) > Number(best.value) ? next : best), first)
  const lowest = others.reduce((best, next) => (Number(next.value) < Number(best.value) ? next : best), first)
  if (others.length === 0) return `${kind} ${named(first)}`
  if (highest === lowest)
    return `${kind} ${ctx.t('Every value is {value}.', { value: valueText(ctx, chart, first.value) })}`
  return `${kind} ${ctx.t('Highest: {highest}. Lowest: {lowest}.', { highest: named(highest), lowest: named(lowest) })}`
}
