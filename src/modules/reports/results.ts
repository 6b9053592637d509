import type { ChartData } from '../../charts/chart.ts'
import { Forbidden } from '../../core/errors.ts'
import type { Amount } from '../../i18n/format-number.ts'
import type { AnyRow } from '../../model/row-types.ts'
import { isNumeric } from '../../ui/value-format.ts'
import type { WorkContext } from '../../work/context.ts'
import { invalidReport } from './errors.ts'
import type { ChartOptions, FigureOptions, ReportPart, TableOptions, Tone } from './parts.ts'
import type { Report } from './report.ts'
import { pivot } from './rows/cross-tab.ts'
import { type Facts, ofValues, reshaped, textOf, valueIn } from './rows/facts.ts'
import { columnsOf, inMemory, type Rows, type Source, sourceOf } from './rows/source.ts'
import { TableData } from './table-data.ts'

const MOST_POINTS = 2000

export interface FigureResult {
  readonly is: 'figure'
  /** Its label, before translation. */
  readonly name: string
  readonly facts: Facts
  readonly value: unknown
  readonly tone: Tone | undefined
  readonly href: string | undefined
}

export interface TableResult {
  readonly is: 'table'
  /** Its place among the report's tables, from 1, whichever of them the viewer may see. */
  readonly number: number
  readonly options: TableOptions
  readonly data: TableData
}

export type Result =
  FigureResult | TableResult | { readonly is: 'chart'; readonly options: ChartOptions; readonly data: ChartData }

async function guardedSource(report: Report, rows: Rows<unknown>): Promise<Source> {
  const source = await sourceOf(rows)
  if (!source.isFromSql || (report.require && report.require !== 'user')) return source
  throw invalidReport(
    `The report "${report.name}" shows the rows of a SQL statement, which no policy guards.`,
    `Say who may see them, like require: '${report.name}.report'.`,
  )
}

async function chartData(ctx: WorkContext, given: Source, options: ChartOptions): Promise<ChartData> {
  const { type, title, x, series: split } = options
  const wanted = [options.y].flat().map((one) => (typeof one === 'string' ? { name: one, label: undefined } : one))
  const source = split
    ? await sourceOf(await pivot(given, { row: x, column: split, value: wanted[0]?.name ?? '', totals: false }))
    : given
  const [across] = await columnsOf(source, [x])
  const found = await columnsOf(source, split ? source.names.slice(1) : wanted.map(({ name }) => name))
  if (!across || (found.length === 0 && !split)) throw new Forbidden()
  const columns = found.map((facts) =>
    reshaped(facts, { label: wanted.find(({ name }) => name === facts.name)?.label }),
  )
  const rows = await inMemory(await source.rows([across, ...columns]), MOST_POINTS)
  const [first = across] = columns
  const { format, currency, unit, digits } = reshaped(
    isNumeric(first) ? first : { ...first, format: 'number' },
    options,
  )
  const amountIn = (row: AnyRow, facts: Facts): Amount | null => {
    const value = valueIn(row, facts)
    if (value === null || (typeof value !== 'object' && value !== '' && Number.isFinite(Number(value))))
      return value as Amount | null
    throw invalidReport(`The chart "${title}" needs numbers in "${facts.name}".`)
  }
  return {
    ...{ type, format, currency, unit, digits },
    title: ctx.t(title),
    labelsTitle: across.label(ctx),
    labels: rows.map((row) => textOf(ctx, across, valueIn(row, across)) || ctx.t('None')),
    series: columns.map((facts) => ({ label: facts.label(ctx), values: rows.map((row) => amountIn(row, facts)) })),
  }
}

async function figureOf(options: FigureOptions): Promise<FigureResult> {
  const value: unknown = (await (typeof options.value === 'function' ? options.value() : options.value)) ?? null
  const facts = reshaped(ofValues('value', [{ value }], true), options)
  return {
    is: 'figure',
    name: options.label,
    facts,
    value,
    tone: options.tone?.(value) || undefined,
    href: options.href,
  }
}

async function resultOf(ctx: WorkContext, report: Report, part: ReportPart, number: number): Promise<Result> {
  if (part.is === 'figure') return figureOf(part.options)
  const source = await guardedSource(report, part.rows)
  if (part.is === 'chart')
    return { is: 'chart', options: part.options, data: await chartData(ctx, source, part.options) }
  // A table is read later, and by then it is too late to leave it out.
  await source.probe?.()
  return { is: 'table', number, options: part.options, data: await TableData.of(source, part.options) }
}

/**
 * A report's parts for one viewer, without those that ask for what the viewer may not read.
 * `wanted` spares the work for parts that would not be used.
 */
export async function resultsOf(
  ctx: WorkContext,
  report: Report,
  filters: AnyRow,
  wanted: (part: ReportPart, all: readonly ReportPart[]) => boolean = () => true,
): Promise<Result[]> {
  // The time zone of a profile counts once the visitor is known.
  await ctx.visitor()
  const given = await report.parts(filters as never, ctx)
  const parts = [given].flat().filter((part) => part !== false && part !== null && part !== undefined)
  if (!parts.every(({ is }) => ['table', 'chart', 'figure'].includes(is)))
    throw invalidReport(`The parts of the report "${report.name}" must be made by table(), chart() and figure().`)
  const tables = parts.filter(({ is }) => is === 'table')
  const results: Result[] = []
  let refusal: Forbidden | undefined
  for (const part of parts.filter((one) => wanted(one, parts))) {
    try {
      results.push(await resultOf(ctx, report, part, (tables as ReportPart[]).indexOf(part) + 1))
    } catch (error) {
      if (!(error instanceof Forbidden)) throw error
      refusal = error
    }
  }
  if (refusal && results.length === 0) throw refusal
  return results
}
