import type { Spec } from '../../../model/query/spec.ts'
import { ColumnPath } from '../../../model/reflect/column-path.ts'
import { withSpec } from '../../../model/reflect/listings.ts'
import type { ModelInfo, RelationInfo } from '../../../model/reflect/model-info.ts'
import type { AnyQuery } from '../../../model/reflect/rows.ts'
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

/** Where a related row's key is. If its name cannot be sorted by, as on another connection, the ref's own fields still can. */
function keyPaths({ steps, owner, own }: ColumnPath, isSortable: boolean): string[] {
  const [names, last] = [steps.map(({ name }) => name), steps.at(-1)]
  if (!isSortable && last?.sort === 'ref') return last.by.map((name) => [...names.slice(0, -1), name].join('.'))
  return owner.key.filter((name) => name !== own?.name).map((name) => [...names, name].join('.'))
}

/** The facts of a field, a path or a count. Undefined if the viewer may read it on no row. */
export async function modelColumn(info: ModelInfo, spec: Spec, path: string): Promise<Facts | undefined> {
  if (spec.counts.some(({ name }) => name === path)) {
    const relation = info.relations.find(({ name }) => `${name}Count` === path)
    return { ...named(path, relation?.label), format: /^may[A-Z]/.test(path) ? 'boolean' : 'number' }
  }
  const found = new ColumnPath(info, path)
  const { owner, own, isRelation } = found
  const { isReadable, isSortable } = await found.access()
  if (!isReadable) return undefined

  const facts: Facts = own ? ofField(path, own.field) : { ...named(path), format: 'number' }
  const keys = isRelation ? keyPaths(found, isSortable) : []
  const identity = await Promise.all(keys.map((key) => modelColumn(info, spec, key)))
  return {
    ...facts,
    identity: identity.filter((key) => key !== undefined),
    caseless: own?.field.settings.caseless,
    ...(own && owner.key.includes(own.name) && facts.format === 'number' && { text: (_ctx, value) => String(value) }),
    label: (ctx) => found.labelIn(ctx.t),
    read: (row) => found.valueIn(row),
    sort: isSortable && found.names.join('.'),
  }
}

/** Adds to a query what these paths need and it does not load by itself. */
export function loading(info: ModelInfo, spec: Spec | undefined, rows: AnyQuery, paths: readonly string[]): AnyQuery {
  const found = paths
    .filter((path) => !spec?.counts.some(({ name }) => name === path))
    .map((path) => new ColumnPath(info, path))
  const own = found.filter(({ steps }) => steps.length === 0)
  const selected = spec?.selected?.map(({ name }) => name)
  let query = selected ? rows.select(...selected, ...own.flatMap((one) => one.own?.name ?? [])) : rows
  for (const { counted } of own) if (counted) query = query.withCount(counted.name)
  for (const name of new Set(found.flatMap(({ steps }) => steps[0]?.name ?? []))) {
    const { target } = info.relation(name)
    const given = spec?.includes.find(({ relation }) => relation.name === name)?.spec
    const inner = found.filter(({ steps }) => steps[0]?.name === name).map(({ names }) => names.slice(1).join('.'))
    query = query.with(name, (related) => loading(target, given, given ? withSpec(related, given) : related, inner))
  }
  return query
}
