import { message } from '../../../core/message.ts'
import type { Context } from '../../../http/context.ts'
import { BadQuery } from '../../../http/errors/describe.ts'
import type { AnyQuery } from '../../../model/reflect/rows.ts'
import { tooManyRelated } from '../../../model/refusals.ts'
import type { AnyRow } from '../../../model/row-types.ts'
import { type Call, refusal } from '../call.ts'
import type { ApiLimits } from '../options.ts'
import type { Relation, Resource } from '../resources.ts'
import { valueToJson } from '../values.ts'
import { type Place, Reach } from './reach.ts'

export const SELECTING = ['fields', 'with']

/** What `fields` and `with` ask of a model's rows. */
export interface Selection extends Place {
  /** Empty for all. */
  readonly fields: Set<string>
  readonly counts: Set<string>
  readonly relations: Map<string, { readonly relation: Relation; readonly inner: Selection }>
}

export function wholeRow(resource: Resource, depth = 0): Selection {
  return { resource, depth, fields: new Set(), counts: new Set(), relations: new Map() }
}

/** The names in a parameter that may be repeated, and may hold commas. */
export function namesIn({ ctx }: Call, parameter: string): string[] {
  const names = ctx.searchParams.getAll(parameter).flatMap((text) => text.split(','))
  return names.map((name) => name.trim()).filter(Boolean)
}

/** Whether this parameter names the language, which `ctx.url` then adds to every address. */
export function namesLanguage(ctx: Context, name: string): boolean {
  return ctx.localPath('/').startsWith(`/?${name}=`)
}

/** A misspelt parameter would otherwise be ignored in silence. */
export function refuseOtherParameters(ctx: Context, known: readonly string[]): void {
  const isOther = (name: string): boolean => !known.includes(name) && name !== '_method' && !namesLanguage(ctx, name)
  const name = [...ctx.searchParams.keys()].find(isOther)
  if (name !== undefined) throw new BadQuery([{ field: name, message: message('There is no such parameter.') }])
}

export function readSelection(call: Call, reach = new Reach(call.limits)): Selection {
  const root = wholeRow(call.resource)
  function enter(from: Selection, name: string): Selection {
    const entered = from.relations.get(name)
    if (entered) return entered.inner
    const { relation, place } = reach.relation(from, name)
    const inner = wholeRow(place.resource, place.depth)
    from.relations.set(name, { relation, inner })
    return inner
  }
  for (const parameter of SELECTING) {
    for (const path of namesIn(call, parameter)) {
      const names = path.split('.')
      const last = names.pop() as string
      const at = names.reduce(enter, root)
      const named = at.resource.relations.has(last) ? undefined : reach.name(at, last)
      if (!named) enter(at, last)
      else if (named.is !== 'field') at.counts.add(named.relation.name)
      else if (parameter === 'fields') at.fields.add(last)
      else throw refusal('invalid_query', message('"{name}" is not a relation. Name it in "fields".', { name: last }))
    }
  }
  return root
}

/** The key is always among them. */
function fieldNames({ resource, fields }: Selection): string[] {
  const all = [...resource.fields.keys()]
  return fields.size === 0
    ? all
    : all.filter((name) => fields.has(name) || resource.key.some((part) => part.name === name))
}

/** The query that loads a selection. */
export function selecting(rows: AnyQuery, selection: Selection): AnyQuery {
  let query = rows.select(...fieldNames(selection))
  for (const name of selection.counts) query = query.withCount(name)
  for (const [name, { inner }] of selection.relations) query = query.with(name, (related) => selecting(related, inner))
  return query
}

/** Makes rows into JSON. A related row counts towards the limit each time that it appears. */
export function presenter(
  { app }: Pick<Context, 'app'>,
  { related }: ApiLimits,
): (selection: Selection, row: AnyRow) => AnyRow {
  let count = 0
  function presentRelated({ through }: Relation, selection: Selection, row: AnyRow): AnyRow {
    if (++count > related) throw tooManyRelated(related)
    const json = present(selection, row)
    if (through && row.through) json.through = present(wholeRow(through), row.through as AnyRow)
    return json
  }
  function present(selection: Selection, row: AnyRow): AnyRow {
    const { resource, fields, counts, relations } = selection
    const json: AnyRow = {}
    for (const property of resource.fields.values()) {
      const { name, field } = property
      const isWanted = fields.size === 0 || fields.has(name) || resource.key.includes(property)
      if (isWanted && row[name] !== undefined) json[name] = valueToJson(field, row[name], app.basePath)
    }
    for (const name of counts) json[`${name}Count`] = row[`${name}Count`]
    for (const [name, { relation, inner }] of relations) {
      const one = (other: AnyRow): AnyRow => presentRelated(relation, inner, other)
      const value = row[name] as AnyRow | AnyRow[] | null
      json[name] = Array.isArray(value) ? value.map(one) : value && one(value)
    }
    return json
  }
  return present
}
