import { pascalCase } from '../../../core/names.ts'
import type { Translate } from '../../../i18n/translator.ts'
import { BATCH_PATH } from '../batch.ts'
import { PAGE, PARAMETERS, sizeField, TOTAL } from '../list.ts'
import type { ApiAction, ApiLimits } from '../options.ts'
import type { Resource } from '../resources.ts'
import { WRITES, type Write } from '../writes.ts'
import { body, problems, success, unchanged } from './answers.ts'
import { defaultedSchema, kindSchema } from './fields.ts'
import { keySchema, schemaName } from './models.ts'
import { closed, listOf, objectOf, type Parameter, type Placed, ref, type Schema } from './types.ts'

const TEXT: Schema = { type: 'string' }

function inQuery(name: string, description: string, schema = TEXT): Parameter {
  return { name, in: 'query', description, schema }
}

function selecting(t: Translate, { relations }: Resource): Parameter[] {
  const names = [...relations.keys()].join(', ')
  return [
    inQuery('fields', t('The fields to send besides the key, with commas between.')),
    ...(names ? [inQuery('with', t('The relations to load, with commas between: {names}.', { names }))] : []),
  ]
}

function listing(t: Translate, resource: Resource, limits: ApiLimits): Parameter[] {
  const own = [
    inQuery('filter', t('A filter, as JSON.')),
    inQuery('q', t('A filter, as a text query.')),
    inQuery('search', t('Words to find in its texts.')),
    inQuery('sort', t('The fields to sort by, with commas between. A minus puts the greatest first.')),
    ...selecting(t, resource),
    inQuery('size', t('The rows on a page.'), defaultedSchema(t, sizeField(limits))),
    inQuery('page', t('The number of a page, from 1.'), kindSchema(PAGE.kind, 'in')),
    inQuery('cursor', t('A place in the list, as "next" gives it.')),
    inQuery('total', t('Whether to count the rows.'), defaultedSchema(t, TOTAL)),
  ]
  const tests = [...resource.fields.values()]
    .filter(({ field, queryable }) => queryable && field.kind.column.type !== 'json')
    .map(({ name, field }): Parameter => {
      const unambiguous = PARAMETERS.includes(name) ? `${name}[eq]` : name
      return { name: unambiguous, in: 'query', schema: kindSchema(field.kind, 'out') }
    })
  return [...own, ...tests]
}

export function modelOperations(t: Translate, resource: Resource, limits: ApiLimits): Placed[] {
  const { name, path, key } = resource
  const rowPath = path + key.map((part) => `/{${part.name}}`).join('')
  const inPath = key.map(
    ({ name, field }): Parameter => ({ name, in: 'path', required: true, schema: kindSchema(field.kind, 'in') }),
  )
  const header = (name: string, description: string): Parameter => ({ name, in: 'header', description, schema: TEXT })
  const ifMatch = header('If-Match', t('Refuses the change unless the row is as it was with this ETag.'))
  const ifNoneMatch = header('If-None-Match', t('The ETag of an earlier answer.'))
  const row = ref(schemaName(resource))
  const operations: Record<ApiAction, Omit<Placed, 'operationId' | 'tags'>> = {
    list: {
      method: 'get',
      path,
      summary: t('List rows'),
      parameters: [...listing(t, resource, limits), ifNoneMatch],
      responses: { 200: success(t, ref(schemaName(resource, 'Page')), 'ETag'), 304: unchanged(t), ...problems() },
    },
    create: {
      method: 'post',
      path,
      summary: t('Create a row'),
      parameters: selecting(t, resource),
      requestBody: body(ref(schemaName(resource, 'New'))),
      responses: { 201: success(t, row, 'ETag', 'Location'), ...problems(409, 422) },
    },
    read: {
      method: 'get',
      path: rowPath,
      summary: t('Read a row'),
      parameters: [...inPath, ...selecting(t, resource), ifNoneMatch],
      responses: { 200: success(t, row, 'ETag'), 304: unchanged(t), ...problems(404) },
    },
    update: {
      method: 'patch',
      path: rowPath,
      summary: t('Change a row'),
      parameters: [...inPath, ...selecting(t, resource), ifMatch],
      requestBody: body(ref(schemaName(resource, 'Changes'))),
      responses: { 200: success(t, row, 'ETag'), ...problems(404, 409, 412, 422) },
    },
    delete: {
      method: 'delete',
      path: rowPath,
      summary: t('Delete a row'),
      parameters: [...inPath, ifMatch],
      responses: { 204: success(t), ...problems(404, 409, 412) },
    },
  }
  return Object.entries(operations)
    .filter(([action]) => resource.actions.includes(action as ApiAction))
    .map(([action, one]) => ({ operationId: action + pascalCase(name), tags: [t(resource.pluralLabel)], ...one }))
}

function batchItem(resource: Resource, action: Write['action']): Schema {
  const required = {
    action: { type: 'string', enum: [action] },
    model: { type: 'string', enum: [resource.name] },
    ...(action !== 'create' && { key: keySchema(resource) }),
    ...(action !== 'delete' && { values: ref(schemaName(resource, action === 'create' ? 'New' : 'Changes')) }),
  }
  return closed(objectOf({ ...required, ...(action !== 'create' && { ifMatch: TEXT }) }, Object.keys(required)))
}

export function batchOperations(t: Translate, resources: readonly Resource[], limits: ApiLimits): Placed[] {
  const writesOf = ({ actions }: Resource) => WRITES.filter((action) => actions.includes(action))
  const written = resources.filter((resource) => writesOf(resource).length > 0)
  if (written.length === 0) return []
  const items = written.flatMap((resource) => writesOf(resource).map((action) => batchItem(resource, action)))
  const row = { anyOf: written.map((resource) => ref(schemaName(resource))) }
  const status = { type: 'integer', enum: [201, 200, 204] }
  const results = listOf(objectOf({ status, etag: TEXT, row }, ['status']))
  return [
    {
      method: 'post',
      path: BATCH_PATH,
      operationId: 'batch',
      tags: [t('Several changes at once')],
      summary: t('Make all of these changes, or none'),
      description: t(
        'They are made in order. In an error, "operation" is the position of the one that failed, from 0.',
      ),
      parameters: [],
      requestBody: body(closed(objectOf({ operations: { ...listOf({ anyOf: items }), maxItems: limits.batch } }))),
      responses: { 200: success(t, objectOf({ results })), ...problems(404, 409, 412, 422) },
    },
  ]
}
