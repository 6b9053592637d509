import { appOf } from '../../../app/app-of.ts'
import type { Context } from '../../../http/context.ts'
import type { RequestContext } from '../../../http/request-context.ts'
import type { ApiConfig } from '../options.ts'
import { PROBLEM_SCHEMA, problemAnswers } from './answers.ts'
import { coveredFor } from './audience.ts'
import { FILE_SCHEMAS } from './fields.ts'
import { modelSchemas, schemaName } from './models.ts'
import { batchOperations, modelOperations } from './operations.ts'
import { routeOperation } from './routes.ts'
import type { OpenApi, Operation, Placed } from './types.ts'

/** Paths that differ only in the names of their parameters are one path to OpenAPI, so the first names are kept. */
function pathsOf(operations: readonly Placed[]): OpenApi['paths'] {
  const paths: Record<string, Record<string, Operation>> = {}
  const byShape = new Map<string, string>()
  const ids = new Set<string>()
  for (const { method, path: own, ...operation } of operations) {
    const shape = own.replace(/\{.*?\}/g, '{}')
    const path = byShape.get(shape) ?? own
    byShape.set(shape, path)
    const names = path.match(/(?<=\{).*?(?=\})/g) ?? []
    const parameters = operation.parameters.map((one, at) =>
      one.in === 'path' ? { ...one, name: names[at] ?? '' } : one,
    )
    let { operationId } = operation
    for (let n = 2; ids.has(operationId); n++) operationId = operation.operationId + n
    ids.add(operationId)
    paths[path] = { ...paths[path], [method]: { ...operation, operationId, parameters } }
  }
  return paths
}

function securitySchemes(ctx: Context): Record<string, object> {
  if (!appOf(ctx).modules.some(({ authenticator }) => authenticator)) return {}
  const { cookie } = (ctx as RequestContext).site.sessions
  return { token: { type: 'http', scheme: 'bearer' }, session: { type: 'apiKey', in: 'cookie', name: cookie } }
}

/** The OpenAPI document, as this visitor may see it and in their language. */
export async function documentFor(ctx: Context, config: ApiConfig): Promise<OpenApi> {
  const { t } = ctx
  const { title, description, version = '1', limits, require } = config
  const { resources: byModel, routes } = await coveredFor(ctx, config)
  const resources = [...byModel.values()]
  const others = [...routes.map((one) => routeOperation(t, one, byModel)), ...batchOperations(t, resources, limits)]
  const schemes = securitySchemes(ctx)
  const ofModels = resources.map((one) => ({ name: t(one.pluralLabel), 'x-schema': schemaName(one) }))
  const tags = [...ofModels, ...others.map(({ tags: [name] }) => ({ name }))]
  return {
    openapi: '3.1.0',
    info: { title: title ? t(title) : t('JSON API'), description: description && t(description), version },
    servers: [{ url: ctx.origin + ctx.app.basePath + config.path.replace(/\/$/, '') }],
    tags: tags.filter(({ name }, at) => tags.findIndex((other) => other.name === name) === at),
    paths: pathsOf([...resources.flatMap((one) => modelOperations(t, one, limits)), ...others]),
    security: [...Object.keys(schemes).map((name) => ({ [name]: [] })), ...(require ? [] : [{}])],
    components: {
      schemas: Object.assign({}, ...resources.map((one) => modelSchemas(t, one)), FILE_SCHEMAS, {
        'purlin.Problem': PROBLEM_SCHEMA,
      }),
      responses: problemAnswers(t),
      securitySchemes: schemes,
    },
  }
}
