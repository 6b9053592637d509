import { suggest } from '../../../core/suggest.ts'
import type { Spec } from '../../../model/query/spec.ts'
import { withSpec } from '../../../model/reflect/listings.ts'
import type { ModelInfo, RelationInfo } from '../../../model/reflect/model-info.ts'
import type { AnyQuery } from '../../../model/reflect/rows.ts'
import type { AnyRow } from '../../../model/row-types.ts'
import { invalidReport } from '../errors.ts'
import { type Facts, named, ofField } from './facts.ts'

/** The columns of a query's rows when a table names none. */
export function usualNames(info: ModelInfo, { selected, includes, counts }: Spec): string[] {
  const fields = info.fields.filter(({ name, field }) =>
    selected ? selected.some((column) => column.name === name) : !field.settings.secret,
  )
  const isLoaded = (relation: RelationInfo): boolean => includes.some((one) => one.relation.name === relation.name)
  return [
    ...fields.map(({ name, relation }) => (relation && isLoaded(relation) ? relation.name : name)),
    ...counts.map(({ name }) => name),
  ]
}

function stepsTo(info: ModelInfo, names: readonly string[]): RelationInfo[] {
  const steps: RelationInfo[] = []
  for (const name of names) {
    const relation = (steps.at(-1)?.target ?? info).relation(name)
    if (relation.sort !== 'ref' && relation.sort !== 'one')
      throw invalidReport(`"${name}" is many rows, not one value.`, `To show their number, write "${name}Count".`)
    steps.push(relation)
  }
  return steps
}

/** A relation's name stands for the display field of the row at its end. */
function resolve(info: ModelInfo, path: string) {
  const names = path.split('.')
  const last = names.at(-1) as string
  const near = stepsTo(info, names.slice(0, -1)).at(-1)?.target ?? info
  const isRelation = near.relations.some(({ name }) => name === last)
  const steps = stepsTo(info, isRelation ? names : names.slice(0, -1))
  const owner = steps.at(-1)?.target ?? info
  const own = isRelation ? owner.display : owner.fields.find(({ name }) => name === last)
  const counted = own ? undefined : owner.relations.find(({ name }) => `${name}Count` === last)
  if (own || counted) return { steps, owner, own, counted, isRelation }
  const known = [...owner.fields, ...owner.relations].map(({ name }) => name)
  throw invalidReport(`"${owner.name}" has no field "${last}".`, suggest(last, known))
}

/** The facts of a field, a path or a count. Undefined if the viewer may read it on no row. */
export async function modelColumn(info: ModelInfo, spec: Spec, path: string): Promise<Facts | undefined> {
  if (spec.counts.some(({ name }) => name === path)) {
    const relation = info.relations.find(({ name }) => `${name}Count` === path)
    return { ...named(path, relation?.label), format: /^may[A-Z]/.test(path) ? 'boolean' : 'number' }
  }
  const { steps, owner, own, counted, isRelation } = resolve(info, path)
  const reaches = own ? [(await owner.access())[own.name]?.read] : []
  for (const { sort, by, owner: from, target } of [...steps, ...(counted ? [counted] : [])]) {
    const access = await from.access()
    reaches.push(
      (await target.rows.may('read')) ? 'all' : 'none',
      ...(sort === 'ref' ? by.map((name) => access[name]?.read) : []),
    )
  }
  if (reaches.includes('none')) return undefined

  const names = [...steps.map(({ name }) => name), own?.name ?? `${counted?.name}Count`]
  const labels = [...steps.map(({ label }) => label), ...(isRelation ? [] : [own?.label ?? counted?.label ?? ''])]
  const facts: Facts = own ? ofField(path, own.field) : { ...named(path), format: 'number' }
  const isInSql =
    facts.sort !== false &&
    own?.queryable !== false &&
    reaches.every((reach) => reach === 'all') &&
    steps.every(({ target }) => target.connection === info.connection)
  const keys = isRelation ? owner.key.filter((name) => name !== own?.name) : []
  const identity = await Promise.all(keys.map((name) => modelColumn(info, spec, `${path}.${name}`)))
  return {
    ...facts,
    identity: identity.filter((key) => key !== undefined),
    caseless: own?.field.settings.caseless,
    ...(own && owner.key.includes(own.name) && facts.format === 'number' && { text: (_ctx, value) => String(value) }),
    label: (ctx) => labels.map((label) => ctx.t(label)).join(' › '),
    read: (row) => names.reduce<unknown>((value, name) => (value as AnyRow | null | undefined)?.[name], row),
    sort: isInSql && names.join('.'),
  }
}

/** Adds to a query what these paths need and it does not load by itself. */
export function loading(info: ModelInfo, spec: Spec | undefined, rows: AnyQuery, paths: readonly string[]): AnyQuery {
  const found = paths
    .filter((path) => !spec?.counts.some(({ name }) => name === path))
    .map((path) => ({ path, ...resolve(info, path) }))
  const own = found.filter(({ steps }) => steps.length === 0)
  const selected = spec?.selected?.map(({ name }) => name)
  let query = selected ? rows.select(...selected, ...own.flatMap((one) => one.own?.name ?? [])) : rows
  for (const { counted } of own) if (counted) query = query.withCount(counted.name)
  for (const name of new Set(found.flatMap(({ steps }) => steps[0]?.name ?? []))) {
    const { target } = info.relation(name)
    const given = spec?.includes.find(({ relation }) => relation.name === name)?.spec
    const inner = found
      .filter(({ steps }) => steps[0]?.name === name)
      .map(({ path }) => path.slice(name.length + 1) || target.display.name)
    query = query.with(name, (related) => loading(target, given, given ? withSpec(related, given) : related, inner))
  }
  return query
}
