import { PurlinError } from '../../core/errors.ts'
import { suggest } from '../../core/suggest.ts'
import type { Handler, Layout } from '../context.ts'
import { appliesTo, type Filter, requirement } from '../filter.ts'
import { type AnyRouteOptions, METHODS, type Method, type Page, type Scope } from './page.ts'
import { joinPaths, PathPattern } from './path.ts'
import type { Action, Route } from './table.ts'
import { urlFieldsFilter } from './url-fields.ts'

/** One method of one route, as `purlin routes` lists it. */
export interface RouteInfo {
  /** In upper case. */
  readonly method: string
  /** The pattern, such as `/tickets/:id`. */
  readonly path: string
  readonly name: string | undefined
  /** A resource's action, or else the method in lower case. */
  readonly action: string
  /** Every `require` on the way to the handler, outermost first. */
  readonly requires: readonly string[]
  /** The page's file, the module's name, or `routes`. */
  readonly source: string
  /** The module that it came with. */
  readonly module: string | undefined
}

/** A handler together with everything that applies to it, worked out once at the start. */
export interface Endpoint {
  readonly info: RouteInfo
  readonly pattern: PathPattern
  readonly handler: Handler<never>
  /** Outermost first. Checking `require` and reading the URL's values are among them. */
  readonly filters: readonly Filter[]
  readonly layouts: readonly Layout[]
  readonly csrf: NonNullable<Scope['csrf']>
  readonly bodyLimit: number | undefined
  readonly jsonErrors: boolean
  /** The path whose GET shows the form that this endpoint receives. */
  readonly formPath: string
}

/** What the groups around a route have laid down. */
interface Surroundings {
  readonly prefix: string
  readonly names: readonly string[]
  readonly scopes: readonly Scope[]
  readonly source: string
  readonly module: string | undefined
  readonly replacementOf: ReplacementFinder
}

export interface RouteTable {
  readonly source: string
  readonly module?: string
  readonly routes: readonly Route[]
}

/** The page that the app has put in the place of a route, which goes by its name and by its path. */
export type ReplacementFinder = (name: string | undefined, path: string) => Page | undefined

/** Flattens a table. `scopes` are those of the app, which stand around it all. */
export function endpointsOf(table: RouteTable, scopes: readonly Scope[], replacementOf: ReplacementFinder): Endpoint[] {
  return flatten(table.routes, {
    prefix: '/',
    names: [],
    scopes,
    source: table.source,
    module: table.module,
    replacementOf,
  })
}

function flatten(routes: readonly Route[], around: Surroundings): Endpoint[] {
  return routes.flatMap((entry) => {
    if ('routes' in entry) {
      const { prefix, options } = entry
      return flatten(entry.routes, {
        ...around,
        prefix: joinPaths(around.prefix, prefix),
        names: options.name ? [...around.names, options.name] : around.names,
        scopes: [...around.scopes, options],
      })
    }
    const here = { ...around, source: entry.source ?? around.source }
    const endpoints = entry.actions.flatMap((action) => replaced(action, entry, here))
    checkParams(entry.options, endpoints)
    return endpoints
  })
}

/** An action's endpoint, and those for any methods that only its replacement has. */
function replaced(
  action: Action,
  { actions, options }: Extract<Route, { actions: unknown }>,
  around: Surroundings,
): Endpoint[] {
  const original = toEndpoint(action, options, around)
  const substitute = around.replacementOf(original.info.name, original.info.path)?.options
  if (!substitute) return [original]
  const siblings = actions.filter(({ path }) => path === action.path)
  const isAdded = (method: Method) => siblings[0] === action && !siblings.some((other) => other.method === method)
  // The original's options stay around it, so a replacement can only be stricter.
  const inside = { ...around, source: 'replacements', scopes: [...around.scopes, { ...options, filters: [] }] }
  const merged = {
    ...substitute,
    params: { ...options.params, ...substitute.params },
    query: { ...options.query, ...substitute.query },
    filters: [...(options.filters ?? []), ...(substitute.filters ?? [])],
  }
  return METHODS.flatMap((method) => {
    const handler = substitute[method]
    if (method === action.method) return handler ? toEndpoint({ ...action, handler }, merged, inside) : original
    return handler && isAdded(method) ? toEndpoint({ ...action, method, action: method, handler }, merged, inside) : []
  })
}

function toEndpoint(action: Action, options: AnyRouteOptions, around: Surroundings): Endpoint {
  const pattern = new PathPattern(joinPaths(around.prefix, action.path))
  const name = action.name && [...around.names, action.name].join('.')
  const scopes = [...around.scopes, options]
  const innermost = <Key extends keyof Scope>(key: Key) => scopes.findLast((scope) => scope[key] !== undefined)?.[key]

  const filters = scopes.flatMap((scope, depth) => [
    ...(scope.require === undefined ? [] : [requirement(scope.require)]),
    ...(depth === around.scopes.length ? urlFieldsFilter(options, pattern) : []),
    ...(scope.filters ?? []).filter((filter) => appliesTo(filter, [action.method, action.action, name])),
  ])
  const firstLayout = Math.max(0, scopes.map(({ standalone }) => standalone).lastIndexOf(true))

  return {
    info: {
      method: action.method.toUpperCase(),
      path: pattern.text,
      name,
      action: action.action,
      requires: scopes.flatMap((scope) => scope.require ?? []),
      source: around.source,
      module: around.module,
    },
    pattern,
    handler: action.handler,
    filters,
    layouts: scopes.slice(firstLayout).flatMap((scope) => scope.layout ?? []),
    csrf: innermost('csrf') ?? true,
    bodyLimit: checkedLimit(innermost('bodyLimit'), pattern),
    jsonErrors: innermost('errors') === 'json',
    formPath: joinPaths(around.prefix, action.formPath ?? action.path),
  }
}

/** No size is greater than `'10mb'`, so such a value would lift the limit altogether. */
function checkedLimit(limit: number | undefined, { text }: PathPattern): number | undefined {
  if (limit === undefined || (typeof limit === 'number' && limit >= 0)) return limit
  throw new PurlinError('invalid_setting', `The bodyLimit of ${text} cannot be ${String(limit)}.`, {
    fix: 'Give a number of bytes.',
  })
}

function checkParams({ params = {} }: AnyRouteOptions, endpoints: readonly Endpoint[]): void {
  const known = new Set(endpoints.flatMap(({ pattern }) => pattern.params.map(({ name }) => name)))
  const unknown = Object.keys(params).find((name) => !known.has(name))
  const info = endpoints[0]?.info
  if (unknown === undefined || !info) return
  throw new PurlinError('unknown_param', `The path ${info.path} (${info.source}) has no parameter "${unknown}".`, {
    fix: suggest(unknown, known) ?? 'Add it to the path, or remove it from params.',
  })
}

/** Every filter that a table mentions, whether or not it applies to anything. */
export function filtersIn(routes: readonly Route[]): Filter[] {
  return routes.flatMap((entry) => [
    ...(entry.options.filters ?? []),
    ...('routes' in entry ? filtersIn(entry.routes) : []),
  ])
}
