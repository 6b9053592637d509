import type { Amount } from '../i18n/format-number.ts'
import type { ValueFormat } from '../ui/value-format.ts'

export const CHART_TYPES = ['line', 'bar', 'stackedBar', 'pie'] as const

export type ChartType = (typeof CHART_TYPES)[number]

export interface ChartSeries {
  readonly label: string
  /** One for each of the chart's labels. `null` leaves a gap. */
  readonly values: readonly (Amount | null)[]
}

/** What a chart shows. Its format is that of the values, and its texts are already translated. */
export interface ChartData extends ValueFormat {
  readonly type: ChartType
  readonly title: string
  /** The places along the axis, or the slices of a pie. */
  readonly labels: readonly string[]
  /** What the labels are of, such as "Month". */
  readonly labelsTitle?: string | undefined
  /** A pie takes one. */
  readonly series: readonly ChartSeries[]
}
