import { originSetting } from '../../app/option-values.ts'
import { PurlinError } from '../../core/errors.ts'
import { countOption, refuseUnknownOptions } from '../../core/options.ts'
import { suggest } from '../../core/suggest.ts'
import type { Scope } from '../../http/routing/page.ts'
import { joinPaths } from '../../http/routing/path.ts'
import { type AnyModel, Model } from '../../model/model.ts'
import type { FieldName, RelationName } from '../../model/row-types.ts'
import type { ApiRoute } from './route.ts'

export const ACTIONS = ['list', 'read', 'create', 'update', 'delete'] as const

export type ApiAction = (typeof ACTIONS)[number]

export interface ApiModelOptions<Name = string> {
  /** Its address within the API. Default: the model's name. */
  readonly path?: string
  /** What the API offers; the policy still decides. With none, its rows are reached only through relations. */
  readonly actions?: readonly ApiAction[]
  /** The only fields and relations that exist for the API, besides the key. Default: all. */
  readonly fields?: readonly Name[]
  /** Fields and relations that do not exist for the API. */
  readonly hidden?: readonly Name[]
}

/** How the API offers one model. Made by `apiModel()`. */
export interface ApiModel extends ApiModelOptions {
  readonly model: AnyModel
  readonly path: string
  readonly actions: readonly ApiAction[]
  /** The number of fields in its key. */
  readonly keyLength: number
}

export interface CorsOptions {
  /** The sites whose pages may call the API, such as `https://app.example.com`, or `'*'` for any. */
  readonly origins: readonly string[] | '*'
  /** Lets those sites act with the visitor's cookies, writes included. Default: they need a token. */
  readonly credentials?: boolean
  /** Request headers to allow besides those that the API reads. */
  readonly headers?: readonly string[]
}

export interface ApiLimits {
  /** The most rows on a page. Default: 200. */
  readonly pageSize: number
  /** The most relations that a name may lead through. Default: 3. */
  readonly depth: number
  /** The most related rows in an answer, or in one list of a write. Default: 5,000. */
  readonly related: number
  /** The most operations in a batch. Default: 100. */
  readonly batch: number
}

/** What `api()` takes. */
export interface ApiOptions extends Pick<Scope, 'require' | 'filters' | 'bodyLimit'> {
  /** The models to offer. No other can be reached, not even through a relation. */
  readonly models?: readonly (AnyModel | ApiModel)[]
  /** Hand-written routes, from `apiRoute()`. */
  readonly routes?: readonly ApiRoute[]
  /** Default: `/` and its name. */
  readonly path?: string
  /** The module's name, which starts those of its routes. Default: `api`. */
  readonly name?: string
  /** These three head the OpenAPI document and the reference page. */
  readonly title?: string
  readonly description?: string
  readonly version?: string
  /**
   * Who sees the whole document and page: everyone, nobody, `'user'` or the holders of a permission. Default: each
   * visitor sees the part that they may use.
   */
  readonly docs?: boolean | string
  /** Lets the pages of other sites call it. */
  readonly cors?: CorsOptions
  readonly limits?: Partial<ApiLimits>
}

export interface ApiConfig extends ApiOptions {
  readonly models: readonly ApiModel[]
  readonly routes: readonly ApiRoute[]
  readonly path: string
  readonly name: string
  readonly limits: ApiLimits
}

const LIMITS: ApiLimits = { pageSize: 200, depth: 3, related: 5000, batch: 100 }
/** What queries themselves allow. */
const HIGHEST: Partial<ApiLimits> = { pageSize: 10_000, depth: 8 }

// biome-ignore format: grouped as in the interface
const OPTIONS = [
  'models', 'routes', 'path', 'name', 'title', 'description', 'version', 'docs', 'cors', 'limits',
  'require', 'filters', 'bodyLimit',
] satisfies (keyof ApiOptions)[]

export function badSetting(problem: string, fix?: string): PurlinError {
  return new PurlinError('invalid_setting', problem, { fix })
}

/**
 * Says how the API offers a model, for its `models`.
 *
 * @example apiModel(Ticket, { path: 'tickets', actions: ['list', 'read'], hidden: ['cost'] })
 */
export function apiModel<M extends AnyModel>(
  model: M,
  options: NoInfer<ApiModelOptions<FieldName<M> | RelationName<M>>>,
): ApiModel {
  if (!(model instanceof Model))
    throw badSetting(
      'The API was given something that is no model.',
      'Pass what model() returned, and check its import.',
    )
  const subject = `The API of "${model.name}"`
  refuseUnknownOptions(subject, options, ['path', 'actions', 'fields', 'hidden'])
  const { key = 'increment', readOnly } = model.options
  const keyLength = typeof key === 'string' ? 1 : key.length
  const possible: readonly ApiAction[] = keyLength === 0 ? ['list'] : readOnly ? ['list', 'read'] : ACTIONS
  const { path = model.name, actions = possible } = options
  for (const action of actions)
    if (!possible.includes(action)) throw badSetting(`${subject} cannot offer "${action}".`, suggest(action, possible))
  if (!/^\/?[a-z\d][\w-]*(?:\/[\w-]+)*$/i.test(path))
    throw badSetting(`${subject} cannot have the path "${path}".`, 'Write it like tickets or support/tickets.')
  return { ...options, model, path: joinPaths(path), actions, keyLength }
}

function readLimits(given: Partial<ApiLimits>): ApiLimits {
  refuseUnknownOptions('The limits of api()', given, Object.keys(LIMITS))
  const read = (name: keyof ApiLimits): number => {
    const value = given[name] ?? LIMITS[name]
    if (value > (HIGHEST[name] ?? Infinity))
      throw badSetting(`limits.${name} cannot be ${value}.`, `Give at most ${HIGHEST[name]}.`)
    return name === 'depth' && value === 0 ? 0 : countOption(`limits.${name}`, value)
  }
  return { pageSize: read('pageSize'), depth: read('depth'), related: read('related'), batch: read('batch') }
}

function readCors(cors: CorsOptions): CorsOptions {
  refuseUnknownOptions('The cors of api()', cors, ['origins', 'credentials', 'headers'])
  const { origins, credentials } = cors
  if (origins === '*' && credentials)
    throw badSetting('With credentials, origins: "*" would let any site act as your visitors.', 'List the sites.')
  if (origins === '*') return cors
  if (!Array.isArray(origins))
    throw badSetting('cors needs its origins.', "Write it like { origins: ['https://app.example.com'] }, or give '*'.")
  return { ...cors, origins: origins.map((origin) => originSetting('An origin of cors', origin)) }
}

export function readOptions(options: ApiOptions): ApiConfig {
  refuseUnknownOptions('api()', options, OPTIONS)
  const { name = 'api', path = `/${name}`, routes = [], limits = {}, cors } = options
  const models = (options.models ?? []).map((one) => (one && 'model' in one ? one : apiModel(one, {})))
  const twice = models.find(({ model }, at) => models.findIndex((other) => other.model === model) < at)
  if (twice) throw badSetting(`api() lists "${twice.model.name}" twice.`, 'Remove one.')
  if (routes.some((one) => !('handle' in one)))
    throw badSetting('The routes of api() come from apiRoute().', 'List any other under the routes of the app.')
  if (models.length + routes.length === 0)
    throw badSetting('api() has nothing to offer.', 'List the models, as in api({ models: [Ticket] }).')
  return {
    ...options,
    models,
    routes,
    name,
    path: joinPaths(path),
    limits: readLimits(limits),
    cors: cors && readCors(cors),
  }
}
