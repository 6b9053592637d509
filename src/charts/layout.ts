import type { ChartData } from './chart.ts'
import { pieOf } from './pie.ts'
import { plotOf } from './plot.ts'
import type { Canvas, Drawing } from './shapes.ts'
import { checkChart, drawnType, plotted, type Reader } from './values.ts'

const EMPTY_HEIGHT = 120

export function hasValues({ series }: ChartData): boolean {
  return series.some(({ values }) => values.some((value) => plotted(value) !== null))
}

/** The shapes of a chart, without its title. A page and a PDF draw the same ones. */
export function layOut(ctx: Reader, chart: ChartData, canvas: Canvas): Drawing {
  checkChart(chart)
  if (!hasValues(chart)) {
    return {
      height: EMPTY_HEIGHT,
      shapes: [
        { kind: 'area', path: `M0 0H${canvas.width}V${EMPTY_HEIGHT}H0Z`, paint: 'line', opacity: 0.3 },
        {
          kind: 'text',
          text: ctx.t('No data'),
          x: canvas.width / 2,
          y: EMPTY_HEIGHT / 2,
          anchor: 'middle',
          paint: 'soft',
        },
      ],
    }
  }
  const type = drawnType(chart)
  return type === 'pie' ? pieOf(ctx, chart, canvas) : plotOf(ctx, { ...chart, type }, canvas)
}
