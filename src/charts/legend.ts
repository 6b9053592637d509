import { shortened } from './labels.ts'
import type { Canvas, Drawing, Paint, Shape } from './shapes.ts'

export interface LegendEntry {
  readonly label: string
  readonly paint: Paint
}

export const KEY_WIDTH = 16
const ROW_HEIGHT = 20

/** A dot of the entry's colour, and its name. */
export function keyed(canvas: Canvas, { label, paint }: LegendEntry, x: number, y: number, room: number): Shape[] {
  const text = shortened(canvas, label, room - KEY_WIDTH)
  return [
    { kind: 'dot', x: x + 5, y, radius: 5, paint },
    { kind: 'text', text, x: x + 5, dx: KEY_WIDTH - 5, y, anchor: 'start', paint: 'ink' },
  ]
}

/** The entries side by side at the top, in as many rows as they need. */
export function legendOf(canvas: Canvas, entries: readonly LegendEntry[]): Drawing {
  const shapes: Shape[] = []
  let [x, y] = [0, 0]
  for (const entry of entries) {
    const width = KEY_WIDTH + canvas.widthOf(shortened(canvas, entry.label, canvas.width - KEY_WIDTH))
    if (x > 0 && x + width > canvas.width) [x, y] = [0, y + ROW_HEIGHT]
    shapes.push(...keyed(canvas, entry, x, y + ROW_HEIGHT / 2, canvas.width))
    x += width + 14
  }
  return { shapes, height: entries.length > 0 ? y + ROW_HEIGHT + 6 : 0 }
}
