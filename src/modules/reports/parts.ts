import { CHART_TYPES, type ChartType } from '../../charts/chart.ts'
import type { Awaitable } from '../../core/awaitable.ts'
import { countOption, refuseUnknownOptions } from '../../core/options.ts'
import type { AnyRow } from '../../model/row-types.ts'
import { FORMATS, type ValueFormat } from '../../ui/value-format.ts'
import type { Child } from '../../view/node.ts'
import { invalidReport } from './errors.ts'
import type { NameIn, RowIn } from './rows/names.ts'
import type { Rows } from './rows/source.ts'
import { TOTALS, type TotalName } from './rows/totals.ts'

export type Tone = 'success' | 'info' | 'warning' | 'error'

type Maybe<T> = T | false | null | undefined

interface Showing<R> extends ValueFormat {
  /** Default: numbers at the end, and the rest at the start. */
  readonly align?: 'start' | 'center' | 'end'
  /** What stands beneath the column and each group. It is about all the rows, not those of one page. */
  readonly total?: TotalName | false
  /** Colours the cell. */
  tone?(row: R): Maybe<Tone>
  /** Makes the cell a link. */
  href?(row: R): Maybe<string>
  /** What the cell shows on screen. Exports hold the value. */
  cell?(row: R): Child
}

/** A column of the rows, by its `name`; one that is worked out, by `value`; or only a `cell`, which is not exported. */
export type ReportColumn<R = AnyRow, Name extends string = string> = Showing<R> &
  (
    | { readonly name: Name; readonly label?: string; readonly value?: undefined }
    | { readonly name?: undefined; readonly label: string; value?(row: R): unknown }
  )

interface Placing {
  /** With `half`, two parts stand side by side on a wide screen. */
  readonly width?: 'full' | 'half'
}

export interface TableOptions<R = AnyRow, Name extends string = string> extends Placing {
  readonly title?: string
  /** Default: all that the rows have. */
  readonly columns?: readonly (Name | ReportColumn<R, Name>)[]
  /** The column whose equal values stand together, each with the totals of its rows beneath it. */
  readonly subtotals?: Name
  /** The page sizes to choose from. Default: 50, 200 and 1,000. */
  readonly pageSizes?: readonly number[]
}

/** A format here is that of the values. Default: that of the first column in `y`. */
export interface ChartOptions<Name extends string = string> extends ValueFormat, Placing {
  readonly type: ChartType
  readonly title: string
  /** The column that labels the places along the axis, or the slices. */
  readonly x: Name
  /** The columns that hold the values, one for each series. */
  readonly y: Name | readonly (Name | { readonly name: Name; readonly label: string })[]
  /** A column each of whose values is a series. `y` is then one column. */
  readonly series?: Name
}

export interface FigureOptions<Value = unknown> extends ValueFormat {
  readonly label: string
  readonly value: Value | (() => Awaitable<Value>)
  tone?(value: Value): Maybe<Tone>
  readonly href?: string
}

/** A table, a chart or a figure of a report. */
export type ReportPart =
  | { readonly is: 'table'; readonly rows: Rows<unknown>; readonly options: TableOptions }
  | { readonly is: 'chart'; readonly rows: Rows<unknown>; readonly options: ChartOptions }
  | { readonly is: 'figure'; readonly options: FigureOptions }

const FORMAT_OPTIONS = ['format', 'currency', 'unit', 'digits']

function checkChoice(subject: string, value: unknown, known: readonly string[]): void {
  if (value) refuseUnknownOptions(subject, { [String(value)]: true }, known)
}

function checkOptions(subject: string, options: ValueFormat & Placing, own: readonly string[]): void {
  refuseUnknownOptions(subject, options, [...own, ...FORMAT_OPTIONS])
  checkChoice(`${subject}'s format`, options.format, FORMATS)
  checkChoice(`${subject}'s width`, options.width, ['full', 'half'])
  if (options.format === 'unit' && !options.unit)
    throw invalidReport(`${subject} has no unit.`, "Give it one, like unit: 'kilogram'.")
}

/**
 * A table of a report, with sorting, paging and totals.
 *
 * @example table(invoices, { columns: ['issued', 'customer', { name: 'total', total: 'sum' }], subtotals: 'customer' })
 */
export function table<Given extends Rows<unknown>>(
  rows: Given,
  options: NoInfer<TableOptions<RowIn<Given>, NameIn<Given>>> = {},
): ReportPart {
  refuseUnknownOptions('A table', options, ['title', 'columns', 'subtotals', 'pageSizes', 'width'])
  for (const size of options.pageSizes ?? []) countOption('A page size', size)
  for (const column of (options as TableOptions).columns ?? []) {
    if (typeof column === 'string') continue
    checkOptions('A column', column, ['name', 'label', 'value', 'align', 'total', 'tone', 'href', 'cell'])
    checkChoice("A column's total", column.total, TOTALS)
    if (column.name === undefined ? !column.label || !(column.value ?? column.cell) : column.value)
      throw invalidReport(
        'A column does not say what it holds.',
        'Give it a name, or else a label with a value or a cell.',
      )
  }
  return { is: 'table', rows, options: options as TableOptions }
}

/**
 * A chart of a report.
 *
 * @example chart(byMonth, { type: 'line', title: 'Revenue', x: 'period', y: 'total' })
 */
export function chart<Given extends Rows<unknown>>(
  rows: Given,
  options: NoInfer<ChartOptions<NameIn<Given>>>,
): ReportPart {
  checkOptions('A chart', options, ['type', 'title', 'x', 'y', 'series', 'width'])
  checkChoice("A chart's type", options.type ?? '?', CHART_TYPES)
  const count = [options.y ?? []].flat().length
  if (!options.title || !options.x || count === 0) throw invalidReport('A chart needs a title, x and y.')
  if ((count > 1 && options.series) || (options.type === 'pie' && (count > 1 || options.series)))
    throw invalidReport('A pie has one series, and a chart with "series" has one column in y.')
  return { is: 'chart', rows, options }
}

/**
 * One number, shown large. Figures that follow each other stand in a row.
 *
 * @example figure({ label: 'Revenue', value: () => invoices.sum('total'), currency: 'USD' })
 */
export function figure<Value>(options: FigureOptions<Value>): ReportPart {
  checkOptions('A figure', options, ['label', 'value', 'tone', 'href'])
  return { is: 'figure', options: options as FigureOptions }
}
