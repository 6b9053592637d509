import { appOf } from '../../app/app-of.ts'
import { defineModule, type Module } from '../../app/module.ts'
import { NotFound } from '../../core/errors.ts'
import type { Context, Handler } from '../../http/context.ts'
import { METHODS, type Method } from '../../http/routing/page.ts'
import { joinPaths, PathPattern } from '../../http/routing/path.ts'
import { group, type Route, route } from '../../http/routing/table.ts'
import { BATCH_PATH, runBatch } from './batch.ts'
import type { Call } from './call.ts'
import { corsHook, needsSameSite } from './cors.ts'
import { taggedReply } from './etags.ts'
import { keyPattern } from './keys.ts'
import { listRows } from './list.ts'
import { type ApiAction, type ApiConfig, type ApiModel, type ApiOptions, badSetting, readOptions } from './options.ts'
import { finishReply } from './problems.ts'
import { type Resource, resourcesOf } from './resources.ts'
import { type ApiRoute, answerRoute } from './route.ts'
import { readRow, writeRow } from './rows.ts'
import { modelsIn } from './shapes.ts'
import { WRITES } from './writes.ts'

const ASSETS = new URL('../../../assets/api/', import.meta.url)
const METHOD_OF: Record<ApiAction, Method> = {
  list: 'get',
  read: 'get',
  create: 'post',
  update: 'patch',
  delete: 'delete',
}

function modelRoutes(config: ApiConfig, { model, path, actions, keyLength }: ApiModel): Route[] {
  return actions.map((action) => {
    const handler: Handler = (ctx) => {
      const call: Call = {
        ctx,
        resource: resourcesOf(appOf(ctx), config).get(model) as Resource,
        limits: config.limits,
      }
      return action === 'list' ? listRows(call) : action === 'read' ? readRow(call) : writeRow(call, action)
    }
    const address = action === 'list' || action === 'create' ? path : path + keyPattern(keyLength)
    return route(address, { name: `${model.name}.${action}`, [METHOD_OF[action]]: handler })
  })
}

function ownRoute(config: ApiConfig, declared: ApiRoute): Route {
  const { method, path, name, require, params, query, filters, bodyLimit, output } = declared
  const unlisted = modelsIn(output).find((model) => !config.models.some((one) => one.model === model))
  if (unlisted) {
    const fix = `List it in models. With apiModel(…, { actions: [] }), it gets no addresses of its own.`
    throw badSetting(`The output of ${path} names "${unlisted.name}", which the API does not list.`, fix)
  }
  const handler: Handler = (ctx) => answerRoute(ctx, declared, resourcesOf(appOf(ctx), config), config.limits)
  return route(path, { name, require, params, query, filters, bodyLimit, [method]: handler })
}

function dataRoutes(config: ApiConfig): Route[] {
  const hasWrites = config.models.some(({ actions }) => WRITES.some((action) => actions.includes(action)))
  const batch: Handler = (ctx) => runBatch(ctx, [...resourcesOf(appOf(ctx), config).values()], config.limits)
  return [
    ...config.models.flatMap((one) => modelRoutes(config, one)),
    ...(hasWrites ? [route(BATCH_PATH, { name: 'batch', post: batch })] : []),
    ...config.routes.map((one) => ownRoute(config, one)),
  ]
}

function documentRoutes(config: ApiConfig): Route[] {
  const { docs } = config
  if (docs === false) return []
  const require = docs === true ? undefined : (docs ?? config.require)
  const describe = async (ctx: Context) => (await import('./openapi/document.ts')).documentFor(ctx, config)
  const json: Handler = async (ctx) => taggedReply(ctx, await describe(ctx))
  const page: Handler = async (ctx) => (await import('./reference/page.tsx')).referencePage(await describe(ctx))
  return [
    route('/openapi.json', { name: 'document', require, get: json }),
    route('/', { name: 'reference', require, errors: 'negotiated', standalone: true, get: page }),
  ]
}

function notFound(): never {
  throw new NotFound()
}

/** The paths of these routes as Fastify knows them. */
function shapesOf(routes: readonly Route[], prefix: string): string[] {
  return routes.flatMap((entry) =>
    'routes' in entry
      ? shapesOf(entry.routes, joinPaths(prefix, entry.prefix))
      : entry.actions.map(({ path }) => new PathPattern(joinPaths(prefix, path)).shape),
  )
}

/**
 * A JSON API for the listed models, with its OpenAPI document and reference page. It acts as the visitor throughout.
 *
 * @example createApp({ modules: [auth(), api({ models: [Ticket, apiModel(User, { actions: [], fields: ['name'] })] })] })
 */
export function api(options: ApiOptions): Module {
  const config = readOptions(options)
  const { name, path, require, filters = [], bodyLimit, cors } = config
  const routes = [
    group('/', { require }, dataRoutes(config)),
    ...documentRoutes(config),
    route('/client.js', { name: 'client', get: (ctx) => ctx.file(new URL('client.js', ASSETS)) }),
    // So that a wrong address is told in JSON too. At the root, it would take the site's own 404 page away.
    ...(path === '/' ? [] : [route('/*unknown', Object.fromEntries(METHODS.map((method) => [method, notFound])))]),
  ]
  return defineModule({
    name,
    path,
    routes,
    bodyLimit,
    errors: 'json',
    filters: [finishReply, ...filters],
    files: { '/_purlin/api': ASSETS },
    start: (app) => resourcesOf(app, config),
    checks: [(app) => resourcesOf(app, config) && []],
    ...(cors && { fastify: corsHook(cors, new Set(shapesOf(routes, path))), csrf: (ctx) => needsSameSite(cors, ctx) }),
  })
}
