import type { Problem } from '../../core/errors.ts'
import { message } from '../../core/message.ts'
import { sentenceCase } from '../../core/names.ts'
import { checkValue, defaultValue, readText } from '../../fields/check.ts'
import { Refusal } from '../../fields/kind.ts'
import { isList } from '../../fields/kinds/list.ts'
import type { AnyField } from '../../fields/value-field.ts'
import { checkDraft } from '../../forms/check.ts'
import { choicesAmong, offerOf } from '../../forms/choices.ts'
import { readerFor } from '../../forms/conventions.ts'
import { draftFrom } from '../../forms/draft.ts'
import { type FormDefinition, form } from '../../forms/form.ts'
import { type Layout, layoutOf } from '../../forms/layout.ts'
import { FormState } from '../../forms/state.ts'
import type { Context } from '../../http/context.ts'
import type { AnyRow } from '../../model/row-types.ts'
import { valueText } from '../../ui/value.tsx'
import type { WorkContext } from '../../work/context.ts'
import type { Report } from './report.ts'

/** Says that an address without filters means their defaults, and not those that are remembered. */
export const DEFAULTS = '_defaults'

export type FilterForm = FormDefinition<AnyRow>

/** What an address asks of a report. */
export interface Filtered {
  readonly values: AnyRow
  /** The form with those values, and what is wrong with them. */
  readonly state: FormState
  readonly layout: Layout
}

export function filterForm({ filters, controls }: Report): FilterForm {
  const none = message('Any').text
  const all = Object.fromEntries(Object.keys(filters).map((name) => [name, { none, ...controls?.[name] }]))
  return form(filters, {
    name: 'filters',
    repeatable: true,
    controls: { ...controls, ...all },
  } as never) as unknown as FilterForm
}

function textsOf({ kind }: AnyField, value: unknown): string[] {
  if (value === null || value === undefined) return []
  if (isList(kind)) return (value as unknown[]).map(kind.item.format)
  return kind.name === 'choices' ? (value as string[]) : [kind.format(value)]
}

/** The query for these values. It leaves out those that are their default, so a saved "last 30 days" moves on. */
export function queryOf({ filters }: Report, values: AnyRow, except: readonly string[] = []): URLSearchParams {
  const query = new URLSearchParams()
  for (const [name, field] of Object.entries(filters)) {
    const texts = textsOf(field, values[name])
    const usual = checkValue(field, defaultValue(field) ?? null)
    if (except.includes(name) || String(texts) === String(usual instanceof Refusal ? [] : textsOf(field, usual)))
      continue
    for (const text of texts.length > 0 ? texts : ['']) query.append(name, text)
  }
  return query
}

export function pathTo(ctx: WorkContext, route: string, query: URLSearchParams | string): string {
  return ctx.url(route, {}, new URLSearchParams(String(query) || { [DEFAULTS]: 'true' }))
}

/** The URL is checked as the form would be, since anyone can write one. */
export async function readFilters(ctx: Context, report: Report, definition: FilterForm): Promise<Filtered> {
  const { shape } = definition.blank()
  const layout = await layoutOf(shape, ctx)
  const reader = await readerFor(ctx, layout)
  const read = Object.entries(report.filters).map(
    ([name, field]) => [name, readText(field, ctx.searchParams.getAll(name))] as const,
  )
  const unread = read.flatMap(([field, value]): Problem[] =>
    value instanceof Refusal ? [{ field, message: value.message }] : [],
  )
  const values = Object.fromEntries(read.filter(([, value]) => !(value instanceof Refusal)))
  const start = draftFrom(layout, values, false, reader)
  const { problems: others } = await checkDraft(layout, start, reader)
  const problems = [...unread, ...others.filter(({ field }) => !unread.some((problem) => problem.field === field))]
  if (problems.length === 0) return { values, layout, state: definition.blank(values) }

  const typed = Object.fromEntries(unread.map(({ field = '' }) => [field, ctx.searchParams.getAll(field)]))
  const draft = { ...start, texts: { ...start.texts, ...typed } }
  const { locale, timeZone } = reader
  const own = new URLSearchParams()
  return {
    values,
    layout,
    state: new FormState(shape, { is: 'sent', isFromPage: true, draft, problems, own, locale, timeZone }),
  }
}

/** The label of a row that a filter points at, in the viewer's eyes. */
async function rowLabel(ctx: WorkContext, field: AnyField, key: unknown): Promise<string> {
  const info = ctx.db.describe(field.settings.reference?.target as never)
  const row = (await info.rows.may('read')) ? await info.rows.find(key) : undefined
  return valueText(ctx, info.display.field, row?.[info.display.name]) || `#${key}`
}

/** A line for each filter that has a value, for paper and mail. With a request, a list of options gives the labels. */
export async function filterNotes(
  ctx: WorkContext,
  report: Report,
  values: AnyRow,
  request?: { ctx: Context; layout: Layout },
): Promise<string[]> {
  const notes: string[] = []
  for (const [name, field] of Object.entries(report.filters)) {
    const texts = textsOf(field, values[name])
    if (texts.length === 0) continue
    const { reference } = field.settings
    const label =
      report.controls?.[name]?.label ?? field.settings.label ?? sentenceCase(reference ? name.replace(/Id$/, '') : name)
    const entry = request?.layout.entries.find((one) => one.name === name && one.options)
    const chosen = request && entry ? await choicesAmong(await offerOf(entry, request.ctx), texts, request.ctx) : []
    const text =
      chosen.map((choice) => choice.label).join(', ') ||
      (reference ? await rowLabel(ctx, field, values[name]) : valueText(ctx, field, values[name]))
    notes.push(ctx.t('{name}: {value}', { name: ctx.t(label), value: text }))
  }
  return notes
}
