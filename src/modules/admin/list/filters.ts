import { startOfDayIn } from '../../../core/time-zone.ts'
import { field } from '../../../fields/field.ts'
import { Refusal } from '../../../fields/kind.ts'
import type { AnyField } from '../../../fields/value-field.ts'
import type { Context } from '../../../http/context.ts'
import type { FieldInfo, RelationInfo } from '../../../model/reflect/model-info.ts'
import { namer } from '../../../ui/row-names.ts'
import { valueText } from '../../../ui/value.tsx'
import type { Resource } from '../resource.ts'

export const FILTER_PREFIX = 'f.'
const MOST_VALUES = 100
const DAY = field.date()
const FLAG = field.boolean()

export type FilterType = 'boolean' | 'choice' | 'range' | 'text' | 'rows' | 'presence'

/** Something that a list can be filtered by. */
export interface ListFilter {
  readonly name: string
  readonly label: string
  readonly type: FilterType
  /** For a relation, the key of its target. */
  readonly field: AnyField
  readonly relation?: RelationInfo | undefined
  /** Whether a row can lack it. */
  readonly optional: boolean
  /** Whether it has a control. The others work only through a link. */
  readonly isOffered: boolean
}

/** One thing that the URL asks of the rows. */
export interface Criterion {
  readonly parameter: string
  readonly text: string
  /** Undefined if the URL's value cannot be read. It then matches nothing, and is shown so that it can be removed. */
  readonly where: object | undefined
}

function typeOf({ field: { kind }, relation }: FieldInfo): FilterType {
  if (relation) return 'rows'
  if (kind.name === 'boolean') return 'boolean'
  if (kind.name === 'choice' || kind.name === 'choices') return 'choice'
  if (kind.column.type === 'text' || kind.name === 'translated' || kind.name === 'uuid') return 'text'
  return kind.column.type === 'json' || kind.name === 'bytes' ? 'presence' : 'range'
}

export async function listFilters({ ctx, info, options }: Resource): Promise<ListFilter[]> {
  const access = await info.access()
  const named = options.filters?.map((name) =>
    info.relations.some((one) => one.name === name) ? name : info.field(name).name,
  )
  const isOffered = (name: string, usually: boolean): boolean => named?.includes(name) ?? usually
  const filters: ListFilter[] = info.fields
    .filter(({ name, queryable }) => queryable && access[name]?.read === 'all')
    .map((one) => {
      const { name, field, relation, writable } = one
      const [type, optional] = [typeOf(one), field.settings.optional === true]
      const isUseful =
        (writable || name === 'createdAt' || name === 'updatedAt' || Boolean(field.settings.computed)) &&
        (type !== 'presence' || optional)
      return { name, label: ctx.t(one.label), type, field, relation, optional, isOffered: isOffered(name, isUseful) }
    })
  for (const relation of info.relations) {
    const { name, sort, target } = relation
    if (sort !== 'manyToMany' || target.key.length !== 1 || !(await target.rows.may('read'))) continue
    const { field } = target.field(target.key[0] as string)
    filters.push({
      name,
      label: ctx.t(relation.label),
      type: 'rows',
      field,
      relation,
      optional: true,
      isOffered: isOffered(name, true),
    })
  }
  const placeOf = ({ name, type }: ListFilter): number =>
    named?.indexOf(name) ?? ['choice', 'boolean', 'rows', 'range', 'text', 'presence'].indexOf(type)
  return filters.sort((one, other) => placeOf(one) - placeOf(other))
}

function bound(
  ctx: Context,
  { name, field }: ListFilter,
  side: 'from' | 'to',
  text: string,
): [string, object] | undefined {
  const isInstant = field.kind.name === 'instant'
  const value = (isInstant ? DAY : field).kind.parse(text)
  if (value instanceof Refusal || (isInstant && !/^[1-8]/.test(text))) return undefined
  const shown = `${side === 'from' ? '≥' : '≤'} ${valueText(ctx, isInstant ? DAY : field, value)}`
  if (!isInstant) return [shown, { [name]: { [side === 'from' ? 'gte' : 'lte']: value } }]
  return [
    shown,
    {
      [name]: side === 'from' ? { gte: startOfDayIn(ctx.timeZone, text) } : { lt: startOfDayIn(ctx.timeZone, text, 1) },
    },
  ]
}

async function equality(
  ctx: Context,
  { name, field, relation }: ListFilter,
  texts: readonly string[],
): Promise<[string, object] | undefined> {
  const { kind } = field
  if (kind.name === 'choices')
    return kind.accept(texts) instanceof Refusal
      ? undefined
      : [ctx.format.choice(field, texts), { [name]: { hasAny: texts } }]
  const values = texts.map((text) => (kind.column.type === 'text' ? kind.accept(text) : kind.parse(text)))
  if (kind.column.type === 'json' || values.some((value) => value instanceof Refusal)) return undefined
  const nameOf = relation ? await namer(ctx, relation.target, values) : (value: unknown) => valueText(ctx, field, value)
  const where =
    relation?.sort === 'manyToMany' ? { some: { [relation.target.key[0] as string]: { in: values } } } : { in: values }
  return [values.map(nameOf).join(', '), { [name]: where }]
}

/** Of a relation, it searches the rows at the other end. */
async function containing({ name, field, relation }: ListFilter, text: string): Promise<[string, object] | undefined> {
  const info = relation?.target.display
  const { kind } = info?.field ?? field
  if (/\p{Cc}|^.{201}/u.test(text)) return undefined
  const isText = kind.column.type === 'text' || kind.name === 'translated'
  const mayRead = !relation || (info?.queryable && (await relation.target.access())[info.name]?.read === 'all')
  const inner = relation && info && isText && mayRead && { [info.name]: { contains: text } }
  const key = field.kind.parse(text.replace(/^#/, ''))
  const byKey = relation && !(key instanceof Refusal) && { [relation.target.key[0] as string]: key }
  const either = { OR: [inner, byKey].filter(Boolean) }
  if (relation) return [`“${text}”`, { [relation.name]: relation.sort === 'manyToMany' ? { some: either } : either }]
  return isText
    ? [`“${text}”`, { [name]: { contains: text } }]
    : key instanceof Refusal
      ? undefined
      : [text, { [name]: key }]
}

function presence(ctx: Context, { name, relation }: ListFilter, text: string): [string, object] | undefined {
  const isEmpty = FLAG.kind.parse(text)
  if (isEmpty instanceof Refusal) return undefined
  const test = relation?.sort === 'manyToMany' ? { [isEmpty ? 'none' : 'some']: {} } : { isNull: isEmpty }
  return [isEmpty ? ctx.t('Empty') : ctx.t('Not empty'), { [name]: test }]
}

/** Reads `f.status=open`, `f.due.from=…`, `f.due.to=…`, `f.title.text=…` and `f.due.empty=true`. */
export async function readCriteria(ctx: Context, filters: readonly ListFilter[]): Promise<Criterion[]> {
  const criteria: Criterion[] = []
  for (const parameter of new Set(ctx.searchParams.keys())) {
    const texts = ctx.searchParams
      .getAll(parameter)
      .filter((text) => text.trim())
      .slice(0, MOST_VALUES)
    const [text] = texts
    if (!parameter.startsWith(FILTER_PREFIX) || text === undefined) continue
    const [name, part] = parameter.slice(FILTER_PREFIX.length).split('.')
    const filter = filters.find((one) => one.name === name)
    const read = {
      is: (one: ListFilter) => equality(ctx, one, texts),
      from: (one: ListFilter) => (one.type === 'range' ? bound(ctx, one, 'from', text) : undefined),
      to: (one: ListFilter) => (one.type === 'range' ? bound(ctx, one, 'to', text) : undefined),
      text: (one: ListFilter) => containing(one, text.trim()),
      empty: (one: ListFilter) => presence(ctx, one, text),
    }
    const reader = Object.entries(read).find(([key]) => key === (part ?? 'is'))?.[1]
    const [shown = text.slice(0, 40), where] = (filter && (await reader?.(filter))) ?? []
    criteria.push({ parameter, text: `${filter?.label ?? name?.slice(0, 40)}: ${shown}`, where })
  }
  return criteria
}
