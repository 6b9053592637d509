import type { ChartData } from '../../charts/chart.ts'
import { layOut } from '../../charts/layout.ts'
import { type Paint, type Shape, TEXT_SIZE } from '../../charts/shapes.ts'
import { type Flow, MARGIN, type Pages } from './flow.ts'
import { COLOURS, type Pen } from './pen.ts'

/** Those of charts.css. */
const PALETTE = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#56b4e9', '#d55e00', '#332288']
/** Points to a pixel of the drawing. */
const SCALE = 0.68
const HEADING_ROOM = 40

const colourOf = (paint: Paint): string =>
  typeof paint === 'number' ? (PALETTE[paint] ?? COLOURS.rest) : COLOURS[paint]

function drawFigure(pen: Pen, shape: Exclude<Shape, { kind: 'text' | 'hover' }>, top: number): void {
  const { pdf } = pen
  const colour = colourOf(shape.paint)
  pdf.save().lineJoin('round')
  if ('x' in shape) pdf.translate(pen.left(MARGIN + shape.x * SCALE), top + shape.y * SCALE).scale(SCALE)
  else pdf.translate(pen.left(MARGIN), top).scale(pen.mirrored ? -SCALE : SCALE, SCALE)
  if (shape.kind === 'dot') pdf.circle(0, 0, shape.radius).fill(colour)
  else if (shape.kind === 'slice') pdf.path(shape.path).fillAndStroke(colour, COLOURS.surface)
  else if (shape.kind === 'stroke') pdf.lineWidth(shape.width).path(shape.path).stroke(colour)
  else
    pdf
      .fillOpacity(shape.opacity ?? 1)
      .path(shape.path)
      .fill(colour)
  pdf.restore()
}

export function* chartPages(flow: Flow, chart: ChartData, title: string): Pages {
  const { height, shapes } = layOut(flow.ctx, chart, {
    width: flow.width / SCALE,
    mostHeight: (flow.height - HEADING_ROOM) / SCALE,
    widthOf: (text) => flow.type.widthOf(text, { size: TEXT_SIZE }),
  })
  const marks = shapes.flatMap((shape) => {
    if (shape.kind === 'hover') return []
    if (shape.kind !== 'text') return (pen: Pen, top: number) => drawFigure(pen, shape, top)
    const { text, x, dx = 0, y, anchor, paint, size = TEXT_SIZE, bold } = shape
    return flow.type
      .lines(text, { size: size * SCALE, bold })
      .map(
        (line) => (pen: Pen, top: number) =>
          pen.write(line, MARGIN + (x + dx) * SCALE, top + y * SCALE, anchor, colourOf(paint)),
      )
  })
  yield* flow.heading(title, height * SCALE)
  flow.place(height * SCALE, (pen, top) => {
    for (const mark of marks) mark(pen, top)
  })
}
