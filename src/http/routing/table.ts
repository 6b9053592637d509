import { refuseUnknownOptions } from '../../core/options.ts'
import type { Handler } from '../context.ts'
import {
  type AnyRouteOptions,
  checkOptions,
  METHODS,
  type Method,
  type MethodHandlers,
  Page,
  type Requirement,
  type RouteHandler,
  type RouteOptions,
  SCOPE_OPTIONS,
  type Scope,
} from './page.ts'
import { joinPaths, type ParamNames } from './path.ts'
import type { NoFields, UrlFields, UrlFieldValues } from './url-fields.ts'

/** One handler in the table, before the groups around it have had their say. */
export interface Action {
  readonly method: Method
  /** The method again, or a resource's action. */
  readonly action: string
  readonly path: string
  readonly name: string | undefined
  readonly handler: Handler<never>
  /** Where the form that it receives is shown, if that is not its own path. */
  readonly formPath?: string | undefined
}

export interface GroupOptions extends Scope {
  /** Goes before the names of the routes inside, with a dot. */
  readonly name?: string
}

/** An entry of a route table. Made by `route()`, `resource()` or `group()`. */
export type Route =
  | { readonly options: AnyRouteOptions; readonly actions: readonly Action[]; readonly source?: string }
  | { readonly options: GroupOptions; readonly prefix: string; readonly routes: readonly Route[] }

/** The path's parameters: as their field gives them, or else as text. */
export type PathParams<Path extends string, Params extends UrlFields> = UrlFieldValues<Params> & {
  readonly [Name in Exclude<ParamNames<Path>, keyof Params>]: string
}

/**
 * A route for the table. It takes what `page()` takes, a finished page, or just a GET handler.
 *
 * @example route('/hello/:name', (ctx) => <h1>Hello, {ctx.params.name}</h1>)
 */
export function route<
  Path extends string,
  Required extends Requirement | undefined = undefined,
  Params extends UrlFields = NoFields,
  Query extends UrlFields = NoFields,
>(
  path: Path,
  definition:
    | (RouteOptions<Required, Params, Query> & MethodHandlers<RouteHandler<Required, PathParams<Path, Params>, Query>>)
    | RouteHandler<undefined, PathParams<Path, NoFields>, NoFields>
    | Page,
): Route {
  if (definition instanceof Page) return routeTo(path, definition.options)
  const options = typeof definition === 'function' ? { get: definition } : definition
  checkOptions(`The route ${path}`, options, METHODS)
  return routeTo(path, options)
}

function routeTo(path: string, options: Page['options']): Route {
  const actions = METHODS.flatMap((method) => {
    const handler = options[method]
    return handler ? { method, action: method, path: joinPaths(path), name: options.name, handler } : []
  })
  return { options, actions }
}

/**
 * Puts routes under one prefix, and optionally under one `require`, layout and set of filters.
 *
 * @example group('/staff', { require: 'ticket.manage' }, [route('/queue', showQueue)])
 */
export function group(prefix: string, routes: readonly Route[]): Route
export function group(prefix: string, options: GroupOptions, routes: readonly Route[]): Route
export function group(prefix: string, ...rest: [readonly Route[]] | [GroupOptions, readonly Route[]]): Route {
  const [options, routes] = rest.length === 1 ? [{}, rest[0]] : rest
  refuseUnknownOptions(`The group ${prefix}`, options, [...SCOPE_OPTIONS, 'name'])
  return { options, prefix, routes }
}
