import type { ChartData } from './chart.ts'
import { type Frame, frameOf } from './frame.ts'
import { widest } from './labels.ts'
import { legendOf } from './legend.ts'
import { barsOf, linesOf, type PaintedSeries, stacksOf, valuesAtEnds } from './marks.ts'
import { type Extent, scaleOf } from './scale.ts'
import type { Canvas, Drawing, Shape } from './shapes.ts'
import { numericFormat, paintsBySize, plotted, type Reader, restLabel, valueText } from './values.ts'

const sumOf = (values: readonly (number | null)[]): number =>
  values.reduce<number>((sum, value) => sum + (value ?? 0), 0)

function extentOf({ type, labels }: ChartData, series: readonly PaintedSeries[]): Extent {
  const values = series.flatMap(({ values }) => values.filter((value) => value !== null))
  const piles = (keep: (value: number, zero: number) => number): number[] =>
    labels.map((_, index) => sumOf(series.map(({ values }) => keep(values[index] ?? 0, 0))))
  const ends = type === 'stackedBar' ? [...piles(Math.min), ...piles(Math.max)] : values
  const least = ends.reduce((one, other) => Math.min(one, other))
  const most = ends.reduce((one, other) => Math.max(one, other))
  const whole = values.every(Number.isInteger)
  // A bar's length is its value. A line far from zero would be flat, so its axis starts near it.
  const spread = (most - least) / Math.max(most, -least)
  if (type === 'line' && spread < 1 / 3 && spread > 1e-12) return { least, most, whole }
  return { least: Math.min(least, 0), most: Math.max(most, 0), whole }
}

/** The grey parts of a stack are one part, at its end. */
function withRestJoined(series: readonly PaintedSeries[]): PaintedSeries[] {
  const rest = series.filter(({ paint }) => paint === 'rest')
  const joined = [Math.max, Math.min].map((keep) => ({
    paint: 'rest' as const,
    values: rest[0]?.values.map((_, index) => sumOf(rest.map(({ values }) => keep(values[index] ?? 0, 0)))) ?? [],
  }))
  return [...series.filter(({ paint }) => paint !== 'rest'), ...joined]
}

function hoversOf(ctx: Reader, chart: ChartData, frame: Frame): Shape[] {
  return chart.labels.map((label, index) => {
    const lines = chart.series.map((series) => `${series.label}: ${valueText(ctx, chart, series.values[index]) || '–'}`)
    const [[x1, y1], [x2, y2]] = [frame.at(index * frame.band, 0), frame.at((index + 1) * frame.band, 1)]
    const box = { x: x1, y: Math.min(y1, y2), width: x2 - x1, height: Math.abs(y2 - y1) }
    return { kind: 'hover', ...box, title: [label, ...lines].join('\n') }
  })
}

/** A chart with axes: lines, bars or stacks. It has at least one value. */
export function plotOf(ctx: Reader, chart: ChartData, canvas: Canvas): Drawing {
  const numbers = chart.series.map(({ values }) => values.map(plotted))
  const paints = paintsBySize(numbers.map((values) => sumOf(values.map((value) => Math.abs(value ?? 0)))))
  const series = chart.series.map(({ label }, index) => ({
    label,
    paint: paints[index] ?? 0,
    values: numbers[index] ?? [],
  }))
  const rest = series.filter(({ paint }) => paint === 'rest').map(({ label }) => label)
  const legend = legendOf(canvas, [
    ...series.filter(({ paint }) => paint !== 'rest' && series.length > 1),
    ...(rest.length > 0 ? [{ label: restLabel(ctx, rest), paint: 'rest' as const }] : []),
  ])

  const only = chart.type !== 'line' && series.length === 1 ? chart.series[0] : undefined
  const texts = only?.values.map((value) => valueText(ctx, chart, value)) ?? []
  const textWidth = widest(canvas, texts)
  const extent = extentOf(chart, series)
  const scaleIn = (steps: number) => scaleOf(ctx, numericFormat(chart), extent, steps)
  const needs = { canvas, chart, top: legend.height, scaleIn }
  const affordable = only && textWidth < canvas.width / (extent.least < 0 ? 8 : 4)
  const withValues = affordable ? frameOf({ ...needs, valueRoom: textWidth + 4 }) : undefined
  const showsValues = withValues && (withValues.frame.sideways || textWidth <= withValues.frame.band)
  const plot = showsValues ? withValues : frameOf({ ...needs, valueRoom: 0 })

  const marks =
    chart.type === 'line'
      ? linesOf(plot, series)
      : chart.type === 'bar'
        ? barsOf(plot, series)
        : stacksOf(plot, withRestJoined(series))
  const shapes = [
    ...legend.shapes,
    ...plot.frame.shapes,
    ...marks.filter((mark) => !('path' in mark) || mark.path),
    ...(showsValues ? valuesAtEnds(plot, numbers[0] ?? [], texts) : []),
    ...hoversOf(ctx, chart, plot.frame),
  ]
  return { shapes, height: plot.frame.height }
}
