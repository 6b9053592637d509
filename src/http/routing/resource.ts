import type { Handler } from '../context.ts'
import { checkOptions, type Method, type Requirement, type RouteHandler, type RouteOptions } from './page.ts'
import { joinPaths } from './path.ts'
import type { Action, PathParams, Route } from './table.ts'
import type { NoFields, UrlFields } from './url-fields.ts'

type CollectionAction = 'index' | 'new' | 'create'
type MemberAction = 'show' | 'edit' | 'update' | 'destroy'
type ResourceAction = CollectionAction | MemberAction

const ACTIONS: readonly { action: ResourceAction; method: Method; path: string; form?: string }[] = [
  { action: 'index', method: 'get', path: '/' },
  { action: 'new', method: 'get', path: '/new' },
  { action: 'create', method: 'post', path: '/', form: '/new' },
  { action: 'show', method: 'get', path: '/:id' },
  { action: 'edit', method: 'get', path: '/:id/edit' },
  { action: 'update', method: 'put', path: '/:id', form: '/:id/edit' },
  { action: 'update', method: 'patch', path: '/:id', form: '/:id/edit' },
  { action: 'destroy', method: 'delete', path: '/:id' },
]

export const RESOURCE_ACTIONS: readonly ResourceAction[] = [...new Set(ACTIONS.map(({ action }) => action))]

/**
 * The usual routes for a kind of thing; give the actions that you want. They are named like `tickets.show`, after
 * the path's fixed segments unless `name` says otherwise.
 *
 * @example resource('/tickets', { params: { id: field.integer() }, index: listTickets, show: showTicket })
 */
export function resource<
  Path extends string,
  Required extends Requirement | undefined = undefined,
  Params extends UrlFields = NoFields,
  Query extends UrlFields = NoFields,
>(
  path: Path,
  options: RouteOptions<Required, Params, Query> & {
    readonly [Name in CollectionAction]?: RouteHandler<Required, PathParams<Path, Omit<Params, 'id'>>, Query>
  } & {
    readonly [Name in MemberAction]?: RouteHandler<Required, PathParams<`${Path}/:id`, Params>, Query>
  },
): Route {
  checkOptions(`The resource ${path}`, options, RESOURCE_ACTIONS)
  const stem = options.name ? [options.name] : path.split('/').filter((segment) => /^[^:*]/.test(segment))
  const actions = ACTIONS.flatMap(({ action, method, path: tail, form }): Action[] => {
    const handler: Handler<never> | undefined = options[action]
    const name = [...stem, action].join('.')
    const formPath = form && joinPaths(path, form)
    return handler ? [{ method, action, path: joinPaths(path, tail), name, handler, formPath }] : []
  })
  return { options, actions }
}
