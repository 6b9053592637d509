import type { Context } from '../http/context.ts'
import { Stylesheet } from '../view/built-ins.ts'
import type { Child } from '../view/node.ts'
import type { ChartData } from './chart.ts'
import { estimatedWidth } from './labels.ts'
import { hasValues, layOut } from './layout.ts'
import { Svg } from './svg.tsx'
import { summaryOf, valueText } from './values.ts'

/** The stylesheet shows the widest of these that the figure has room for. */
const WIDTHS = { narrow: 290, medium: 480, wide: 800 }
const MOST_HEIGHT = 1600

function Values(chart: ChartData, ctx: Context): Child {
  return (
    <details>
      <summary>{ctx.t('Show as a table')}</summary>
      {/* biome-ignore lint/a11y/useSemanticElements: it scrolls, and is no landmark */}
      <div class="chart-values" role="group" aria-label={chart.title} tabindex="0">
        <table>
          <thead>
            <tr>
              {chart.labelsTitle ? <th scope="col">{chart.labelsTitle}</th> : <td />}
              {chart.series.map(({ label }) => (
                <th scope="col">{label}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {chart.labels.map((label, index) => (
              <tr>
                <th scope="row">{label}</th>
                {chart.series.map(({ values }) => (
                  <td>{valueText(ctx, chart, values[index])}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </details>
  )
}

/**
 * A line, bar, stacked bar or pie chart, as a figure with its values in a table beneath. It needs no script.
 *
 * @example <Chart type="bar" title="Sales" currency="EUR" labels={['May', 'June']} series={[{ label: 'Sales', values: [12, 19] }]} />
 */
export function Chart(chart: ChartData, ctx: Context): Child {
  const drawings = Object.entries(WIDTHS).map(([name, width]) => {
    const drawing = layOut(ctx, chart, { width, mostHeight: MOST_HEIGHT, widthOf: estimatedWidth })
    return <Svg class={`chart-${name}`} drawing={drawing} width={width} mirrored={ctx.direction === 'rtl'} />
  })
  return (
    <figure class="chart">
      <Stylesheet href="/_purlin/ui/charts.css" />
      <figcaption>{chart.title}</figcaption>
      <div role="img" aria-label={summaryOf(ctx, chart)} dir={ctx.direction}>
        {drawings}
      </div>
      {hasValues(chart) && <Values {...chart} />}
    </figure>
  )
}
