import type { Frame } from './frame.ts'
import type { Scale } from './scale.ts'
import { type Paint, point, type Shape } from './shapes.ts'

export interface PaintedSeries {
  readonly paint: Paint
  readonly values: readonly (number | null)[]
}

export interface Plot {
  readonly frame: Frame
  readonly scale: Scale
}

const MOST_BAR = 56
const LEAST_BAND_FOR_DOTS = 14

/** Gaps of less than a pixel would only shimmer. */
const filled = (band: number): number => (band < 3 ? band : band * 0.72)

/** The stretches between gaps, as the indexes of their values. */
function unbroken(values: PaintedSeries['values']): number[][] {
  const stretches: number[][] = []
  values.forEach((value, index) => {
    if (value === null) return
    if ((values[index - 1] ?? null) === null) stretches.push([])
    stretches.at(-1)?.push(index)
  })
  return stretches
}

export function linesOf({ frame, scale }: Plot, series: readonly PaintedSeries[]): Shape[] {
  const greyFirst = series.toSorted((one, other) => Number(other.paint === 'rest') - Number(one.paint === 'rest'))
  return greyFirst.flatMap(({ paint, values }) => {
    const place = (index: number, value = values[index] ?? 0) =>
      frame.at((index + 0.5) * frame.band, scale.share(value))
    const through = (stretch: number[]): string => `M${stretch.map((index) => point(...place(index))).join('L')}`
    const stretches = unbroken(values)
    const lines = stretches.filter(({ length }) => length > 1)
    const shapes: Shape[] = []
    if (series.length === 1 && scale.ticks.some(({ value }) => value === 0)) {
      const closed = (line: number[]) =>
        `${through(line)}L${point(...place(line.at(-1) ?? 0, 0))}L${point(...place(line[0] ?? 0, 0))}Z`
      shapes.push({ kind: 'area', path: lines.map(closed).join(''), paint, opacity: 0.12 })
    }
    const width = paint === 'rest' ? 1 : frame.band < 3 ? 1.25 : 2
    shapes.push({ kind: 'stroke', path: lines.map(through).join(''), paint, width })
    const dotted = frame.band >= LEAST_BAND_FOR_DOTS && series.length <= 4
    for (const index of stretches.filter(({ length }) => dotted || length === 1).flat()) {
      const [x, y] = place(index)
      shapes.push({ kind: 'dot', x, y, radius: values.length === 1 ? 5 : frame.band < 6 ? 1.5 : 3, paint })
    }
    return shapes
  })
}

/** A bar from one value to another, whose far end may be rounded. */
function barPath(
  { frame, scale }: Plot,
  along: number,
  breadth: number,
  span: readonly [number, number],
  round: boolean,
): string {
  const length = Math.hypot(frame.at(0, 1)[0] - frame.at(0, 0)[0], frame.at(0, 1)[1] - frame.at(0, 0)[1])
  const sign = Math.sign(span[1] - span[0])
  const from = scale.share(span[0])
  // A small value still shows, as a hairline.
  const to = from + sign * Math.max(Math.abs(scale.share(span[1]) - from), round ? 0.75 / length : 0)
  const at = (offset: number, share: number): string => point(...frame.at(along + offset, share))
  const radius = Math.min(3, breadth / 4, Math.abs(to - from) * length)
  if (!round || radius < 1) return `M${at(0, from)}L${at(0, to)}L${at(breadth, to)}L${at(breadth, from)}Z`
  const shoulder = to - (sign * radius) / length
  const end = `Q${at(0, to)} ${at(radius, to)}L${at(breadth - radius, to)}Q${at(breadth, to)} ${at(breadth, shoulder)}`
  return `M${at(0, from)}L${at(0, shoulder)}${end}L${at(breadth, from)}Z`
}

export function barsOf(plot: Plot, series: readonly PaintedSeries[]): Shape[] {
  const { band } = plot.frame
  const each = Math.min(filled(band) / series.length, MOST_BAR)
  const gap = series.length > 1 && each > 4 ? 1 : 0
  return series.map(({ paint, values }, place) => {
    const start = (band - each * series.length + gap) / 2 + place * each
    const bars = values.map((value, index) =>
      value ? barPath(plot, index * band + start, each - gap, [0, value], true) : '',
    )
    return { kind: 'area', path: bars.join(''), paint }
  })
}

/** Gains pile up from zero, and losses down from it. */
export function stacksOf(plot: Plot, series: readonly PaintedSeries[]): Shape[] {
  const { frame, scale } = plot
  const breadth = Math.min(filled(frame.band), MOST_BAR)
  const gains: number[] = []
  const losses: number[] = []
  const seams: string[] = []
  const stacks = series.map(({ paint, values }): Shape => {
    const bars = values.map((value, index) => {
      if (!value) return ''
      const pile = value > 0 ? gains : losses
      const [from, along] = [pile[index] ?? 0, (index + 0.5) * frame.band - breadth / 2]
      pile[index] = from + value
      const share = scale.share(from)
      if (from !== 0 && breadth > 4)
        seams.push(`M${point(...frame.at(along, share))}L${point(...frame.at(along + breadth, share))}`)
      return barPath(plot, along, breadth, [from, from + value], false)
    })
    return { kind: 'area', path: bars.join(''), paint }
  })
  return [...stacks, { kind: 'stroke', path: seams.join(''), paint: 'surface', width: 0.75 }]
}

/** Each bar's value, just past its end. */
export function valuesAtEnds(
  { frame, scale }: Plot,
  values: PaintedSeries['values'],
  texts: readonly string[],
): Shape[] {
  return values.flatMap((value, index): Shape[] => {
    if (value === null) return []
    const [x, y] = frame.at((index + 0.5) * frame.band, scale.share(value))
    const sign = value < 0 ? -1 : 1
    const text = { kind: 'text', text: texts[index] ?? '', paint: 'soft', size: 11, x } as const
    return [
      frame.sideways
        ? { ...text, y, dx: sign * 5, anchor: value < 0 ? 'end' : 'start' }
        : { ...text, y: y - sign * 9, anchor: 'middle' },
    ]
  })
}
