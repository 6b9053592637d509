import type { App } from '../../app/app.ts'
import { suggest } from '../../core/suggest.ts'
import { RelationField } from '../../fields/relation.ts'
import type { AnyModel } from '../../model/model.ts'
import type { FieldInfo, ModelInfo, RelationInfo } from '../../model/reflect/model-info.ts'
import { type ApiAction, type ApiConfig, type ApiModel, badSetting } from './options.ts'

export type Property = Omit<FieldInfo, 'relation'>

export interface Relation extends Pick<RelationInfo, 'name' | 'label' | 'sort' | 'by'> {
  readonly target: Resource
  readonly isMany: boolean
  readonly writable: boolean
  /** The model of its links, if that is listed too. */
  readonly through: Resource | undefined
}

/** As much of a model as exists for the API. It is the same for every visitor, and holds no query. */
export interface Resource extends Pick<ModelInfo, 'model' | 'name' | 'label' | 'pluralLabel' | 'connection'> {
  readonly path: string
  readonly actions: readonly ApiAction[]
  readonly key: readonly Property[]
  readonly fields: ReadonlyMap<string, Property>
  readonly relations: Map<string, Relation>
}

/** A listed model, with the names that its options leave to the API. */
interface Listed {
  readonly info: ModelInfo
  readonly shown: ReadonlySet<string>
  readonly resource: Resource
}

const known = new WeakMap<App, Map<ApiConfig, ReadonlyMap<AnyModel, Resource>>>()

/** A ref and its column go together, under either name. */
function namesIn(info: ModelInfo, names: readonly string[]): string[] {
  const all = [...info.fields, ...info.relations].map(({ name }) => name)
  return names.flatMap((name) => {
    if (!all.includes(name))
      throw badSetting(`The API of "${info.name}" names "${name}", which it does not have.`, suggest(name, all))
    const column = info.fields.find((field) => field.relation && [field.name, field.relation.name].includes(name))
    return column?.relation ? [column.name, column.relation.name] : name
  })
}

function listed(info: ModelInfo, { path, actions, fields, hidden = [] }: ApiModel): Listed {
  const shown = new Set(
    fields ? [...info.key, ...namesIn(info, fields)] : [...info.fields, ...info.relations].map(({ name }) => name),
  )
  const secret = info.fields.filter(({ field }) => field.settings.secret).map(({ name }) => name)
  for (const name of [...namesIn(info, hidden), ...secret]) shown.delete(name)
  const missing = info.key.find((name) => !shown.has(name))
  if (missing) throw badSetting(`The API of "${info.name}" cannot hide "${missing}", which is part of its key.`)

  const properties = info.fields.flatMap(({ relation: _, ...property }) => (shown.has(property.name) ? property : []))
  const byName = new Map(properties.map((property) => [property.name, property]))
  const { model, name, label, pluralLabel, connection } = info
  const key = info.key.flatMap((part) => byName.get(part) ?? [])
  const resource = { model, name, label, pluralLabel, connection, path, actions, key, fields: byName }
  return { info, shown, resource: { ...resource, relations: new Map() } }
}

/** For the side of a many-to-many that does not own its links, the name of the other side. */
function ownerOfLinks({ owner, name, sort, through }: RelationInfo): string | undefined {
  const declared = (owner.model.fields as Record<string, unknown>)[name]
  return sort === 'manyToMany' && !through && declared instanceof RelationField ? declared.options.via : undefined
}

function relationOf(relation: RelationInfo, owner: Listed, all: ReadonlyMap<AnyModel, Listed>): Relation | undefined {
  const { name, label, sort, by } = relation
  const target = all.get(relation.target.model)
  if (!target || !owner.shown.has(name)) return undefined
  // Otherwise the way back would tell what a hidden field holds.
  const otherSide = ownerOfLinks(relation)
  const holder = sort === 'ref' ? owner : target
  if (![...by, ...(otherSide ? [otherSide] : [])].every((part) => holder.shown.has(part))) return undefined

  const through = relation.through && all.get(relation.through.model)?.resource
  const offers = (resource: Resource, ...needed: ApiAction[]): boolean =>
    needed.every((action) => resource.actions.includes(action))
  // Child rows are written in their parent's transaction, which covers one connection.
  const writable =
    sort === 'many'
      ? target.info.connection === owner.info.connection && offers(target.resource, 'create', 'update', 'delete')
      : sort === 'manyToMany' &&
        (!through || offers(through, 'create', 'delete')) &&
        (!otherSide || offers(target.resource, 'update'))
  const isMany = sort === 'many' || sort === 'manyToMany'
  return { name, label, sort, by, target: target.resource, isMany, writable, through }
}

/** The listed models as this app has them. A wrong name in the options throws. */
export function resourcesOf(app: App, config: ApiConfig): ReadonlyMap<AnyModel, Resource> {
  const ready = known.get(app)?.get(config)
  if (ready) return ready
  const all = new Map(config.models.map((one) => [one.model, listed(app.db.describe(one.model), one)]))
  for (const owner of all.values()) {
    for (const info of owner.info.relations) {
      const relation = relationOf(info, owner, all)
      if (relation) owner.resource.relations.set(relation.name, relation)
    }
  }
  const resources = new Map([...all].map(([model, { resource }]) => [model, resource]))
  known.set(app, new Map(known.get(app)).set(config, resources))
  return resources
}
