import { camelCase } from '../../../core/names.ts'
import { field } from '../../../fields/field.ts'
import { PathPattern } from '../../../http/routing/path.ts'
import type { Translate } from '../../../i18n/translator.ts'
import type { AnyModel } from '../../../model/model.ts'
import type { Resource } from '../resources.ts'
import type { ApiRoute } from '../route.ts'
import { type Shape, sortOf } from '../shapes.ts'
import { body, problems, success, unchanged } from './answers.ts'
import { defaultedSchema, fieldSchema, kindSchema, mayBeOmitted, type Way } from './fields.ts'
import { schemaName } from './models.ts'
import { closed, listOf, objectOf, type Parameter, type Placed, ref, type Schema } from './types.ts'

/** The operation of a hand-written route. One beneath a model's path is listed with that model. */
export function routeOperation(t: Translate, route: ApiRoute, resources: ReadonlyMap<AnyModel, Resource>): Placed {
  const { method, path, name, params = {}, query = {}, input, output, status, summary, description } = route

  function schemaOf(shape: Shape, way: Way): Schema {
    const sort = sortOf(shape)
    if ('field' in sort) return way === 'in' ? defaultedSchema(t, sort.field) : fieldSchema(t, sort.field, way)
    if ('model' in sort) return ref(schemaName(resources.get(sort.model) as Resource))
    if ('item' in sort) return listOf(schemaOf(sort.item, way))
    const properties = Object.fromEntries(sort.members.map(([member, inner]) => [member, schemaOf(inner, way)]))
    if (way === 'out') return objectOf(properties)
    const required = sort.members.flatMap(([member, inner]) => {
      const its = sortOf(inner)
      return 'field' in its && mayBeOmitted(its.field) ? [] : member
    })
    return closed(objectOf(properties, required))
  }

  const inPath = new PathPattern(path).params.map(
    ({ name }): Parameter => ({
      name,
      in: 'path',
      required: true,
      schema: schemaOf(params[name] ?? field.text(), 'in'),
    }),
  )
  const inQuery = Object.entries(query).map(([name, one]): Parameter => {
    const { description, default: usual } = defaultedSchema(t, one)
    const required = !mayBeOmitted(one) && one.kind.name !== 'list'
    return { name, in: 'query', required, description, schema: { ...kindSchema(one.kind, 'in'), default: usual } }
  })
  const owner = [...resources.values()].find((resource) => `${path}/`.startsWith(`${resource.path}/`))
  const isTagged = method === 'get' && output !== undefined
  return {
    method,
    path: path.replace(/[:*](\w+)/g, '{$1}'),
    operationId: camelCase(name ?? `${method} ${path.replace(/[:*]/g, 'by ')}`),
    tags: [owner ? t(owner.pluralLabel) : t('Other operations')],
    summary: summary ? t(summary) : `${method.toUpperCase()} ${path}`,
    description: description && t(description),
    parameters: [...inPath, ...inQuery],
    requestBody: input && body(schemaOf(input, 'in')),
    responses: {
      [status]: success(t, output && schemaOf(output, 'out'), ...(isTagged ? ['ETag'] : [])),
      ...(isTagged && { 304: unchanged(t) }),
      ...(inPath.length > 0 && problems(404)),
      ...(method === 'get' ? problems() : problems(409, 422)),
    },
  }
}
