import { fromUnits, toUnits } from '../core/decimal.ts'
import type { Amount } from '../i18n/format-number.ts'
import type { ChartData } from './chart.ts'
import { widest } from './labels.ts'
import { KEY_WIDTH, keyed, type LegendEntry } from './legend.ts'
import { type Canvas, type Drawing, point, type Shape, TEXT_SIZE } from './shapes.ts'
import { paintsBySize, plotted, type Reader, restLabel, valueText } from './values.ts'

interface Slice extends LegendEntry {
  readonly value: Amount
}

const [RADIUS, HOLE, ROW_HEIGHT, GAP] = [92, 58, 24, 12]

/** Exact, unless a float is among them. */
function totalOf(values: readonly Amount[]): Amount {
  if (values.some((value) => typeof value === 'number'))
    return values.reduce<number>((sum, value) => sum + Number(value), 0)
  const texts = values.map(String)
  const scale = texts.reduce((most, text) => Math.max(most, text.split('.')[1]?.length ?? 0), 0)
  return fromUnits(
    texts.reduce((sum, text) => sum + (toUnits(text, scale) ?? 0n), 0n),
    scale,
  )
}

function slicesOf(ctx: Reader, { labels, series }: ChartData): Slice[] {
  const given = labels.flatMap((label, index) => {
    const value = series[0]?.values[index] ?? null
    return value === null || plotted(value) === null ? [] : [{ label, value }]
  })
  const paints = paintsBySize(given.map(({ value }) => Number(value)))
  const slices = given.map((slice, index) => ({ ...slice, paint: paints[index] ?? 0 }))
  const rest = slices.filter(({ paint }) => paint === 'rest')
  if (rest.length === 0) return slices
  const label = restLabel(
    ctx,
    rest.map(({ label }) => label),
  )
  return [
    ...slices.filter(({ paint }) => paint !== 'rest'),
    { label, value: totalOf(rest.map(({ value }) => value)), paint: 'rest' },
  ]
}

/** A part of the ring, between two shares of a turn from the top. Each edge is two arcs, so that it can be whole. */
function ringPath(from: number, to: number): string {
  const at = (radius: number, turn: number): string =>
    point(radius * Math.sin(turn * 2 * Math.PI), -radius * Math.cos(turn * 2 * Math.PI))
  const edge = (radius: number, end: number, sweep: number): string =>
    [(from + to) / 2, end].map((turn) => `A${radius} ${radius} 0 0 ${sweep} ${at(radius, turn)}`).join('')
  const whole = to - from >= 1
  return `M${at(RADIUS, from)}${edge(RADIUS, to, 1)}${whole ? 'ZM' : 'L'}${at(HOLE, to)}${edge(HOLE, from, 0)}Z`
}

/** A ring with the total in it, and beside or beneath it each slice's name, value and share. No value is negative. */
export function pieOf(ctx: Reader, chart: ChartData, canvas: Canvas): Drawing {
  const given = slicesOf(ctx, chart)
  const total = totalOf(given.map(({ value }) => value))
  const slices = given.map((slice) => {
    const share = Number(slice.value) / Number(total) || 0
    const percent = ctx.format.number(share, { style: 'percent', minimumFractionDigits: 1 })
    return { ...slice, share, percent, text: valueText(ctx, chart, slice.value) }
  })
  const percentWidth =
    widest(
      canvas,
      slices.map(({ percent }) => percent),
    ) + GAP
  const fullWidth =
    widest(
      canvas,
      slices.map(({ text }) => text),
    ) + GAP
  const valueWidth = fullWidth < canvas.width * 0.45 ? fullWidth : 0
  const wanted =
    KEY_WIDTH +
    widest(
      canvas,
      slices.map(({ label }) => label),
    ) +
    GAP +
    valueWidth +
    percentWidth
  const ringWidth = 2 * RADIUS + 2 * GAP
  const beside = canvas.width - ringWidth >= Math.min(wanted, valueWidth + percentWidth + 130)
  const listWidth = beside ? Math.min(wanted, canvas.width - ringWidth) : canvas.width
  const listHeight = slices.length * ROW_HEIGHT
  const margin = beside ? (canvas.width - ringWidth - listWidth) / 2 : 0
  const height = beside ? Math.max(2 * RADIUS, listHeight) + 8 : 2 * RADIUS + 2 * GAP + listHeight
  const centre = beside ? { x: margin + RADIUS, y: height / 2 } : { x: canvas.width / 2, y: RADIUS + 4 }
  const [left, top] = beside ? [margin + ringWidth, (height - listHeight) / 2] : [0, height - listHeight]

  const shapes: Shape[] = []
  if (Number(total) === 0)
    shapes.push({ kind: 'slice', ...centre, path: ringPath(0, 1), paint: 'line', title: chart.title })
  let turn = 0
  for (const [index, slice] of slices.entries()) {
    const { label, text, percent, paint, share } = slice
    if (share > 0)
      shapes.push({
        kind: 'slice',
        ...centre,
        path: ringPath(turn, turn + share),
        paint,
        title: `${label}: ${text} (${percent})`,
      })
    turn += share
    const y = top + (index + 0.5) * ROW_HEIGHT
    const figure = { kind: 'text', x: left + listWidth, y, anchor: 'end' } as const
    shapes.push(...keyed(canvas, slice, left, y, listWidth - valueWidth - percentWidth), {
      ...figure,
      text: percent,
      paint: 'soft',
    })
    if (valueWidth > 0) shapes.push({ ...figure, dx: -percentWidth, text, paint: 'ink' })
  }
  const text = valueText(ctx, chart, total)
  const size = Math.min(20, Math.floor((TEXT_SIZE * HOLE * 1.45) / canvas.widthOf(text)))
  if (text && size >= 10) {
    shapes.push({ kind: 'text', text, x: centre.x, y: centre.y - 7, anchor: 'middle', paint: 'ink', size, bold: true })
    shapes.push({ kind: 'text', text: ctx.t('Total'), x: centre.x, y: centre.y + 14, anchor: 'middle', paint: 'soft' })
  }
  return { shapes, height }
}
