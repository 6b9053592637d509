import type { Translate } from '../../../i18n/translator.ts'
import type { Property, Relation, Resource } from '../resources.ts'
import { defaultedSchema, fieldSchema, kindSchema, mayBeOmitted } from './fields.ts'
import { closed, listOf, objectOf, orNull, ref, type Schema } from './types.ts'

const NUMBERS = ['integer', 'bigint', 'float', 'decimal']

/** A model's name has no dot, so none of these can be another model's. */
export function schemaName({ name }: Resource, part?: 'New' | 'Changes' | 'Page'): string {
  return name.replace(/^./, (first) => first.toUpperCase()) + (part ? `.${part}` : '')
}

export function keySchema({ key }: Resource): Schema {
  const parts = key.map(({ field }) => kindSchema(field.kind, 'in'))
  const [only] = parts
  if (only && parts.length === 1) return only
  return { type: 'array', prefixItems: parts, minItems: parts.length, maxItems: parts.length }
}

function byName<Part extends { name: string }>(parts: readonly Part[], schemaOf: (part: Part) => Schema) {
  return Object.fromEntries(parts.map((part) => [part.name, schemaOf(part)]))
}

/** Only the key is required, because `fields` and the policy can leave out the rest. */
function rowSchema(t: Translate, resource: Resource): Schema {
  const relations = [...resource.relations.values()]
  const onRequest = { description: t('Only if "with" names it.'), 'x-on-request': true }
  const loaded = ({ target, isMany, through }: Relation): Schema => {
    const row = { ...ref(schemaName(target)), ...(through && objectOf({ through: ref(schemaName(through)) }, [])) }
    return { ...(isMany ? listOf(row) : orNull(row)), ...onRequest }
  }
  const counts = relations.filter(({ isMany }) => isMany).map(({ name }) => ({ name: `${name}Count` }))
  const own = ({ field, writable }: Property): Schema => ({
    ...fieldSchema(t, field, 'out'),
    ...(!writable && { readOnly: true }),
  })
  const properties = {
    ...byName([...resource.fields.values()], own),
    ...byName(relations, loaded),
    ...byName(
      counts.filter(({ name }) => !resource.fields.has(name)),
      () => ({ type: 'integer', ...onRequest }),
    ),
  }
  const required = resource.key.filter(({ field }) => !field.settings.restricted?.read).map(({ name }) => name)
  return { title: t(resource.label), ...objectOf(properties, required) }
}

function relatedInput(t: Translate, { sort, target }: Relation, isNew: boolean): Schema {
  if (sort === 'many') {
    const fields = [...target.fields.values()].filter((one) => one.writable || target.key.includes(one))
    const child = closed(
      objectOf(
        byName(fields, ({ field }) => fieldSchema(t, field, 'in')),
        [],
      ),
    )
    const description = t('All of its rows. One with a key is changed, one without is added, and the rest are deleted.')
    return { ...listOf(child), description }
  }
  const keys = listOf(keySchema(target))
  const description = t('The keys of the linked rows.')
  return { ...(isNew ? keys : { anyOf: [keys, closed(objectOf({ add: keys, remove: keys }, []))] }), description }
}

function inputSchema(t: Translate, resource: Resource, isNew: boolean): Schema {
  const fields = [...resource.fields.values()].filter((one) => one.writable && (isNew || !resource.key.includes(one)))
  const change = ({ field }: Property): Schema => {
    const { description, ...value } = fieldSchema(t, field, 'in')
    if (!NUMBERS.includes(field.kind.name) || field.settings.reference) return { ...value, description }
    return { anyOf: [value, closed(objectOf({ increment: kindSchema(field.kind, 'out') }))], description }
  }
  const version = { type: 'integer', description: t('The version that the change is based on.') }
  const properties = {
    ...byName(fields, isNew ? ({ field }) => defaultedSchema(t, field) : change),
    ...byName(
      [...resource.relations.values()].filter(({ writable }) => writable),
      (relation) => relatedInput(t, relation, isNew),
    ),
    ...(!isNew && resource.model.options.version && { version }),
  }
  const required = fields.filter(({ field }) => isNew && !mayBeOmitted(field)).map(({ name }) => name)
  return closed(objectOf(properties, required))
}

/** The schemas of one model, by name. */
export function modelSchemas(t: Translate, resource: Resource): Record<string, Schema> {
  const { actions } = resource
  const page = {
    items: listOf(ref(schemaName(resource))),
    total: { type: 'integer', description: t('The rows on all pages together.') },
    next: { type: ['string', 'null'], description: t('The address of the next page.'), examples: [null] },
  }
  return {
    [schemaName(resource)]: rowSchema(t, resource),
    ...(actions.includes('list') && { [schemaName(resource, 'Page')]: objectOf(page, ['items', 'next']) }),
    ...(actions.includes('create') && { [schemaName(resource, 'New')]: inputSchema(t, resource, true) }),
    ...(actions.includes('update') && { [schemaName(resource, 'Changes')]: inputSchema(t, resource, false) }),
  }
}
