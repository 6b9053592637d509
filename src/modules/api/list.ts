import { message } from '../../core/message.ts'
import { nearestName } from '../../core/suggest.ts'
import { readText } from '../../fields/check.ts'
import { field } from '../../fields/field.ts'
import { Refusal } from '../../fields/kind.ts'
import type { AnyField, FieldValue } from '../../fields/value-field.ts'
import { BadQuery } from '../../http/errors/describe.ts'
import type { Reply } from '../../http/replies/reply.ts'
import type { AnyQuery } from '../../model/reflect/rows.ts'
import type { AnyRow } from '../../model/row-types.ts'
import { type Call, refusal, rowsOf } from './call.ts'
import { taggedReply } from './etags.ts'
import type { ApiLimits } from './options.ts'
import { jsonFilter, parameterFilter, searchFilter } from './query/filters.ts'
import { type Named, Reach, unknownName } from './query/reach.ts'
import { namesIn, namesLanguage, presenter, readSelection, SELECTING, selecting } from './query/selection.ts'
import { checkText } from './query/text.ts'

/** Any other parameter is a filter. */
export const PARAMETERS = [...SELECTING, 'filter', 'q', 'search', 'sort', 'size', 'page', 'cursor', 'total']
const USUAL_SIZE = 25
/** A cursor holds a row's sort values, and has to fit into a URL. */
const LONGEST_IN_CURSOR = 500

export const PAGE = field.integer({ min: 1 }).optional()
export const TOTAL = field.boolean().default(true)

export function sizeField({ pageSize }: ApiLimits) {
  return field.integer({ min: 1, max: pageSize }).default(Math.min(USUAL_SIZE, pageSize))
}

interface Page {
  readonly items: AnyRow[]
  /** The rows before this page, where that is known. */
  readonly before: number | undefined
  readonly next: readonly [parameter: string, value: string] | undefined
}

function parameter<F extends AnyField>({ ctx }: Call, name: string, of: F): FieldValue<F> {
  const value = readText(of, ctx.searchParams.getAll(name).filter(Boolean))
  if (value instanceof Refusal) throw new BadQuery([{ field: name, message: value.message }])
  return value as FieldValue<F>
}

function fitsCursor(sort: Named): boolean {
  if (sort.is !== 'field') return true
  const { column } = sort.property.field.kind
  return (column.type !== 'text' && column.type !== 'bytes') || (column.max ?? Infinity) <= LONGEST_IN_CURSOR
}

/** A plain word that the model does not have may well have been meant as a parameter, so those are offered too. */
function filterParameters({ ctx, resource }: Call): string[] {
  const { fields, relations } = resource
  const isFilter = (name: string): boolean =>
    !PARAMETERS.includes(name) && (fields.has(name) || !namesLanguage(ctx, name))
  const names = [...new Set(ctx.searchParams.keys())].filter(isFilter)
  const stray = names.find((name) => !/[.[]|Count$/.test(name) && !fields.has(name) && !relations.has(name))
  if (stray === undefined) return names
  const meant = nearestName(stray, [...fields.keys(), ...PARAMETERS])
  throw unknownName(resource, stray, meant ? [meant] : [...PARAMETERS, ...fields.keys()])
}

async function matchingRows(call: Call, reach: Reach): Promise<{ rows: AnyQuery; sorts: Named[] }> {
  const { ctx, resource } = call
  const place = { resource, depth: 0 }
  const given = (name: string): string[] => ctx.searchParams.getAll(name).filter((text) => text.trim() !== '')
  let rows = rowsOf(call)
  let sorts: Named[] = []
  for (const name of filterParameters(call))
    rows = rows.where(parameterFilter(reach, place, name, ctx.searchParams.getAll(name)))
  for (const text of given('filter')) rows = rows.where(jsonFilter(reach, place, text))
  if (given('search').length > 0) rows = rows.where(await searchFilter(call, given('search').join(' ')))
  for (const text of given('q')) {
    sorts.push(...checkText(reach, place, text))
    rows = rows.matching(text, { timeZone: ctx.timeZone })
  }
  const order = namesIn(call, 'sort')
  if (order.length > 0) {
    sorts = order.map((sort) => reach.path(place, sort.replace(/^-/, '').split('.')).end)
    rows = rows.orderBy(...order)
  }
  return { rows, sorts }
}

async function readPage(call: Call, rows: AnyQuery, sorts: readonly Named[]): Promise<Page> {
  const size = parameter(call, 'size', sizeField(call.limits))
  const number = parameter(call, 'page', PAGE)
  const cursor = call.ctx.searchParams.get('cursor')
  // Without a key, rows can be equal, and a cursor would show their hidden fields.
  const isNumbered = number !== null || call.resource.key.length === 0 || !sorts.every(fitsCursor)
  if (!isNumbered) {
    const { items, next } = await rows.cursorPage({ size, cursor })
    return { items, before: cursor ? undefined : 0, next: next === null ? undefined : ['cursor', next] }
  }
  if (cursor) throw refusal('invalid_query', message('This list goes by "page", so it takes no "cursor".'))
  const before = Math.min(((number ?? 1) - 1) * size, 2 ** 40)
  const found = await rows
    .offset(before)
    .limit(size + 1)
    .all()
  const next = found.length > size ? (['page', String((number ?? 1) + 1)] as const) : undefined
  return { items: found.slice(0, size), before: found.length > 0 || before === 0 ? before : undefined, next }
}

export async function listRows(call: Call): Promise<Reply> {
  const { ctx, limits } = call
  const reach = new Reach(limits)
  const wantsTotal = parameter(call, 'total', TOTAL)
  const selection = readSelection(call, reach)
  const { rows, sorts } = await matchingRows(call, reach)
  const { items, before, next } = await readPage(call, selecting(rows, selection).withAtMost(limits.related), sorts)

  const present = presenter(ctx, limits)
  const query = new URLSearchParams(ctx.searchParams)
  if (next) query.set(...next)
  return taggedReply(ctx, {
    items: items.map((row) => present(selection, row)),
    ...(wantsTotal && { total: !next && before !== undefined ? before + items.length : await rows.count() }),
    next: next ? `${ctx.app.basePath}${ctx.href.replace(/\?.*/s, '')}?${query}` : null,
  })
}
