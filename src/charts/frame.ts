import type { ChartData } from './chart.ts'
import { shortened, twoLines, widest } from './labels.ts'
import type { Scale } from './scale.ts'
import { type Anchor, type Canvas, type Drawing, LINE_HEIGHT, point, type Shape } from './shapes.ts'

/** The axes of a chart, and where they put things. */
export interface Frame extends Drawing {
  readonly sideways: boolean
  /** The room of one label along its axis. */
  readonly band: number
  /** `along` is a length on the axis of the labels, and `share` a part of the axis of the values. */
  at(along: number, share: number): [x: number, y: number]
}

export interface FrameNeeds {
  readonly canvas: Canvas
  readonly chart: ChartData
  readonly top: number
  /** The width of the values that are written at the ends of bars. */
  readonly valueRoom: number
  scaleIn(steps: number): Scale
}

const GAP = 8
const LEAST_ROW = 14
const STRIDES = [1, 2, 3, 4, 6, 7, 12, 14, 24, 28]

const caption = (text: string, x: number, y: number, anchor: Anchor, dx = 0): Shape => ({
  kind: 'text',
  text,
  x,
  y,
  dx,
  anchor,
  paint: 'soft',
})

/** Bars that show their values need only the line at zero, and the others would strike those values through. */
function gridOf({ valueRoom }: FrameNeeds, scale: Scale, at: Frame['at'], length: number): Shape[] {
  const ticks = scale.ticks.filter(({ value }) => value === 0 || valueRoom === 0)
  return ticks.map(({ value }) => ({
    kind: 'stroke',
    path: `M${point(...at(0, scale.share(value)))}L${point(...at(length, scale.share(value)))}`,
    paint: value === 0 ? 'edge' : 'line',
    width: 1,
  }))
}

/** Dates and numbers come in an order, so a reader can tell those that are left out. */
const isSequence = (labels: readonly string[]): boolean =>
  labels.every((label) => label.length <= 24 && /\p{Nd}/u.test(label))

function allFit(canvas: Canvas, labels: readonly string[], band: number): boolean {
  return (
    band > 2 * GAP && labels.every((label) => twoLines(canvas, label, band - GAP).every((line) => !line.endsWith('…')))
  )
}

function labelsBeneath({ canvas, chart: { labels } }: FrameNeeds, left: number, band: number, top: number): Drawing {
  const needed = (Math.min(widest(canvas, labels), isSequence(labels) ? 130 : 84) + 2 * GAP) / band
  const stride = allFit(canvas, labels, band) ? 1 : (STRIDES.find((count) => count >= needed) ?? Math.ceil(needed))
  const shapes: Shape[] = []
  let [height, taken] = [0, -GAP]
  for (let index = 0; index < labels.length; index += stride) {
    const lines = twoLines(canvas, labels[index] ?? '', Math.min(stride * band - GAP, canvas.width))
    const [middle, half] = [left + (index + 0.5) * band, widest(canvas, lines) / 2]
    const x = Math.max(half, Math.min(middle, canvas.width - half))
    if (x - half < taken + GAP / 2) continue
    taken = x + half
    height = Math.max(height, lines.length * LINE_HEIGHT)
    if (stride > 1) shapes.push({ kind: 'stroke', path: `M${point(middle, top)}v4`, paint: 'edge', width: 1 })
    shapes.push(...lines.map((line, row) => caption(line, x, top + GAP + (row + 0.5) * LINE_HEIGHT, 'middle')))
  }
  return { shapes, height: height + GAP }
}

function upright(needs: FrameNeeds): { frame: Frame; scale: Scale } {
  const { canvas, chart } = needs
  const scale = needs.scaleIn(6)
  const left = Math.min(
    widest(
      canvas,
      scale.ticks.map(({ text }) => text),
    ) + GAP,
    canvas.width / 2,
  )
  const length = canvas.width - left
  const band = length / chart.labels.length
  const height = canvas.width < 400 ? 180 : 220
  const bottom = needs.top + (needs.valueRoom > 0 ? 20 : 10) + height
  const at: Frame['at'] = (along, share) => [left + along, bottom - share * height]
  const foot = bottom + (needs.valueRoom > 0 && scale.share(0) > 0 ? 12 : 0)
  const beneath = labelsBeneath(needs, left, band, foot)
  let end = foot + beneath.height
  const shapes = [
    ...gridOf(needs, scale, at, length),
    ...scale.ticks.map(({ value, text }) =>
      caption(shortened(canvas, text, left - GAP + 1), left, at(0, scale.share(value))[1], 'end', -GAP),
    ),
    ...beneath.shapes,
  ]
  if (chart.labelsTitle) {
    shapes.push(caption(shortened(canvas, chart.labelsTitle, length), left + length / 2, end + 12, 'middle'))
    end += 20
  }
  return { scale, frame: { sideways: false, band, at, shapes, height: end + 2 } }
}

function sideways(needs: FrameNeeds, band: number): { frame: Frame; scale: Scale } {
  const { canvas, chart, valueRoom } = needs
  const room = Math.min(widest(canvas, [...chart.labels, chart.labelsTitle ?? '']), canvas.width * 0.38)
  const rough = needs.scaleIn(6)
  const tickWidth = widest(
    canvas,
    rough.ticks.map(({ text }) => text),
  )
  const left = Math.max(room + GAP, tickWidth / 2) + (rough.share(0) > 0 ? valueRoom : 0)
  const width = Math.max(canvas.width - left - Math.max(tickWidth / 2 + 2, valueRoom), 20)
  const scale = needs.scaleIn(Math.max(2, Math.min(Math.floor(width / (tickWidth + GAP)), 8)))
  const top = needs.top + (chart.labelsTitle ? 20 : 4)
  const length = band * chart.labels.length
  const at: Frame['at'] = (along, share) => [left + share * width, top + along]
  const stride = Math.ceil((tickWidth + GAP / 2) / (width / (scale.ticks.length - 1)))
  const zero = Math.max(
    scale.ticks.findIndex(({ value }) => value === 0),
    0,
  )
  const shapes = [
    ...gridOf(needs, scale, at, length),
    ...scale.ticks
      .filter((_, index) => (index - zero) % stride === 0)
      .map(({ value, text }) => caption(text, at(0, scale.share(value))[0], top + length + 14, 'middle')),
    ...chart.labels.flatMap((label, index) => {
      const lines = band >= 2 * LINE_HEIGHT ? twoLines(canvas, label, room) : [shortened(canvas, label, room)]
      const first = top + (index + 0.5) * band - ((lines.length - 1) * (LINE_HEIGHT - 1)) / 2
      return lines.map(
        (text, row): Shape => ({
          kind: 'text',
          text,
          x: room + GAP,
          dx: -GAP,
          y: first + row * (LINE_HEIGHT - 1),
          anchor: 'end',
          paint: 'ink',
        }),
      )
    }),
  ]
  if (chart.labelsTitle)
    shapes.push(caption(shortened(canvas, chart.labelsTitle, room), room + GAP, top - 11, 'end', -GAP))
  return { scale, frame: { sideways: true, band, at, shapes, height: top + length + 24 } }
}

/** Bars lie on their side when that is the way to show every name. */
export function frameOf(needs: FrameNeeds): { frame: Frame; scale: Scale } {
  const { canvas, chart } = needs
  const standing = upright(needs)
  if (chart.type === 'line' || isSequence(chart.labels) || allFit(canvas, chart.labels, standing.frame.band))
    return standing
  const wraps = widest(canvas, chart.labels) > canvas.width * 0.38
  const wanted = Math.max(wraps ? 34 : 24, chart.type === 'bar' ? chart.series.length * 9 + 10 : 0)
  const band = Math.min(wanted, (canvas.mostHeight - needs.top - 44) / chart.labels.length)
  return band >= LEAST_ROW ? sideways(needs, band) : standing
}
