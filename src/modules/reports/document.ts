import { NotFound } from '../../core/errors.ts'
import { camelCase } from '../../core/names.ts'
import type { ExportColumn, ExportDocument, ExportFormat, ExportRow, ExportTable } from '../../exports/document.ts'
import type { AnyRow } from '../../model/row-types.ts'
import type { WorkContext } from '../../work/context.ts'
import type { Report } from './report.ts'
import { type FigureResult, type Result, resultsOf, type TableResult } from './results.ts'
import { type Facts, textOf, valueIn } from './rows/facts.ts'
import { type Column, Summer, type Sums, type TableData, totalText } from './table-data.ts'

export interface Wanted {
  readonly filters: AnyRow
  readonly notes: readonly string[]
  /** The number of the one table to export. That of the figures is 0. */
  readonly table?: number | undefined
  sortOf?(table: TableResult): string | undefined
}

/** A row of a table, or the totals of a group or of all. */
export type Line =
  | { readonly row: AnyRow; readonly sums?: undefined }
  | { readonly sums: Sums; readonly of: 'group' | 'all'; readonly label: string }

export function groupLabel(ctx: WorkContext, group: Column, value: unknown): string {
  return ctx.t('Total for {name}', { name: textOf(ctx, group, value) || ctx.t('None') })
}

/** All of a table, with totals that are added up from the very rows that it gives. */
export async function* linesOf(
  ctx: WorkContext,
  data: TableData,
  sort: string | undefined,
  withSums: boolean,
): AsyncGenerator<Line> {
  const { columns } = data
  const all = withSums && data.hasTotals ? new Summer(columns) : undefined
  const group = all && data.group
  let run: { key: string; value: unknown; summer: Summer } | undefined
  const ending = (): Line[] =>
    run && group ? [{ sums: run.summer.sums, of: 'group', label: groupLabel(ctx, group, run.value) }] : []
  let isEmpty = true
  for await (const row of (await data.rows(sort)).stream()) {
    const key = group && data.groupKey(ctx, row)
    if (group && key !== undefined && run?.key !== key) {
      yield* ending()
      run = { key, value: valueIn(row, group), summer: new Summer(columns) }
    }
    run?.summer.add(row)
    all?.add(row)
    isEmpty = false
    yield { row }
  }
  yield* ending()
  if (all && !isEmpty) yield { sums: all.sums, of: 'all', label: ctx.t('Total') }
}

/** Files and translations mean nothing outside the app as they are stored. */
function exported(ctx: WorkContext, facts: Facts, value: unknown): unknown {
  return facts.text && typeof value === 'object' && value !== null ? facts.text(ctx, value) : value
}

function exportColumn(ctx: WorkContext, facts: Facts, name: string, align?: ExportColumn['align']): ExportColumn {
  const { format, currency, unit, digits, text } = facts
  return {
    name,
    label: facts.label(ctx),
    format,
    currency,
    unit,
    digits,
    align,
    bare: Boolean(text) || undefined,
    text: text && ((value) => text(ctx, value)),
  }
}

function exportTable(
  ctx: WorkContext,
  report: Report,
  result: TableResult,
  sort: string | undefined,
  withSums: boolean,
): ExportTable {
  const { data, options, number } = result
  const columns = data.columns.filter(({ hasValue }) => hasValue)
  return {
    name: options.title ? camelCase(options.title) || `table${number}` : number > 1 ? `table${number}` : report.name,
    title: ctx.t(options.title ?? report.title),
    columns: columns.map((column) => exportColumn(ctx, column, column.id, column.align)),
    count: async () => (await data.rows(undefined)).count(),
    async *rows(): AsyncGenerator<ExportRow> {
      for await (const line of linesOf(ctx, data, sort, withSums)) {
        if (!line.sums) yield { values: columns.map((column) => exported(ctx, column, valueIn(line.row, column))) }
        else {
          const values = columns.map(({ id }) => line.sums.get(id) ?? null)
          const texts = columns
            .map((column) => totalText(ctx, column, line.sums))
            .map(({ kind, text }) => (kind ? `${kind} ${text}` : text))
          yield { values, sums: { of: line.of, label: line.label, texts } }
        }
      }
    },
  }
}

function figuresTable(ctx: WorkContext, figures: readonly FigureResult[]): ExportTable {
  const names = figures.map(({ name }) => camelCase(name) || 'figure')
  return {
    name: 'figures',
    title: ctx.t('Figures'),
    columns: figures.map(({ facts }, at) =>
      exportColumn(ctx, facts, `${names[at]}${names.indexOf(names[at] as string) < at ? `_${at + 1}` : ''}`),
    ),
    count: async () => 1,
    async *rows() {
      yield { values: figures.map(({ value }) => value) }
    },
  }
}

/** A chart's data, for a report that has no table to export. */
function chartTable(ctx: WorkContext, { data }: Result & { is: 'chart' }, at: number): ExportTable {
  const { format, currency, unit, digits, labels, series } = data
  return {
    name: `chart${at + 1}`,
    title: data.title,
    columns: [
      { name: 'label', label: data.labelsTitle ?? ctx.t('Name') },
      ...series.map(({ label }, place) => ({ name: `series${place + 1}`, label, format, currency, unit, digits })),
    ],
    count: async () => labels.length,
    async *rows() {
      for (const [place, label] of labels.entries())
        yield { values: [label, ...series.map(({ values }) => values[place])] }
    },
  }
}

export function documentOf(
  ctx: WorkContext,
  report: Report,
  results: readonly Result[],
  format: ExportFormat,
  wanted: Wanted,
): ExportDocument {
  const tableOf = (result: TableResult) => ({
    table: exportTable(ctx, report, result, wanted.sortOf?.(result), format === 'pdf'),
  })
  const about = { title: ctx.t(report.title), notes: wanted.notes }
  const tables = results.filter((result) => result.is === 'table')
  const figures = results.filter((result) => result.is === 'figure')
  const summary = figures.length > 0 ? [{ table: figuresTable(ctx, figures) }] : []
  if (wanted.table === 0 && summary.length > 0) return { ...about, parts: summary }
  if (wanted.table !== undefined) {
    const one = tables.find(({ number }) => number === wanted.table)
    if (!one) throw new NotFound()
    return { ...about, title: ctx.t(one.options.title ?? report.title), parts: [tableOf(one)] }
  }
  if (format === 'pdf') {
    const rest = results.filter((result) => result.is !== 'figure')
    return {
      ...about,
      parts: [...summary, ...rest.map((result) => (result.is === 'chart' ? { chart: result.data } : tableOf(result)))],
    }
  }
  const charts = results
    .filter((result) => result.is === 'chart')
    .map((result, at) => ({ table: chartTable(ctx, result, at) }))
  const parts = [...(tables.length > 0 ? tables.map(tableOf) : charts), ...summary]
  if (parts.length === 0) throw new NotFound()
  return { ...about, parts: format === 'csv' ? parts.slice(0, 1) : parts }
}

export async function exportOf(
  ctx: WorkContext,
  report: Report,
  format: ExportFormat,
  wanted: Wanted,
): Promise<ExportDocument> {
  const results = await resultsOf(ctx, report, wanted.filters, (part, all) => {
    if (wanted.table === 0) return part.is === 'figure'
    const hasTable = all.some(({ is }) => is === 'table')
    return (
      part.is === 'table' ||
      (wanted.table === undefined && (format === 'pdf' || !hasTable || (part.is === 'figure' && format !== 'csv')))
    )
  })
  return documentOf(ctx, report, results, format, wanted)
}
