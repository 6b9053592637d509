import { type Settings, settings } from '../../app/settings.ts'
import { field } from '../../fields/field.ts'
import type { Context } from '../../http/context.ts'
import { sortOf } from '../../ui/table.tsx'
import { type FilterForm, filterForm } from './filters.ts'
import type { Report } from './report.ts'
import type { TableResult } from './results.ts'

/** A set of filters that a user has named. */
export interface SavedTab {
  readonly name: string
  readonly query: string
}

const preferenceFields = () => ({
  remembered: field.longText().default(''),
  tabs: field.json<{ name: string; query: string }[]>().default([]),
})

/** A report in one module, with what its pages share. */
export interface Mounted {
  readonly report: Report
  /** The whole name of its page's route. */
  readonly route: string
  /** That of the list of reports. */
  readonly index: string
  readonly form: FilterForm
  readonly preferences: Settings<ReturnType<typeof preferenceFields>>
}

export function mounted(module: string, report: Report): Mounted {
  const route = `${module}.${report.name}`
  const preferences = settings(route, preferenceFields(), { per: 'user' })
  return { report, route, index: `${module}.index`, form: filterForm(report), preferences }
}

/** A table's URL parameters. A filter's name starts with a letter, so none can be the same. */
export function parameterOf(what: 'sort' | 'page' | 'size', { number }: TableResult): string {
  return `_${what}${number > 1 ? number : ''}`
}

export function askedSort(ctx: Context, table: TableResult): string | undefined {
  return sortOf(ctx, table.data.sortable, { parameter: parameterOf('sort', table) })
}

/** Another page of the report, with this one's filters and orders. */
export function besideUrl(
  ctx: Context,
  { route }: Mounted,
  page: string,
  params?: Record<string, string>,
  table?: number,
): string {
  const kept = [...ctx.searchParams].filter(([name]) => !/^_(?:page|size|table|defaults)/.test(name))
  return ctx.url(`${route}.${page}`, params, new URLSearchParams(table ? [...kept, ['_table', String(table)]] : kept))
}
