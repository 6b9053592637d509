import { PurlinError } from '../../core/errors.ts'
import { refuseUnknownOptions } from '../../core/options.ts'
import type { Actor } from '../../model/actor.ts'
import type { Context, Handler, Layout } from '../context.ts'
import type { Filter } from '../filter.ts'
import type { NoFields, UrlFields, UrlFieldValues } from './url-fields.ts'

/** `'user'` for anyone who is signed in, or the name of a permission. */
export type Requirement = 'user' | (string & {})

/** What a page, a group of routes or a module lays down for all that is in it. */
export interface Scope<Required extends Requirement | undefined = Requirement | undefined> {
  /** Who may come in. It is checked before the filters beside it. */
  readonly require?: Required
  readonly filters?: readonly Filter[]
  /** Wraps the pages, inside the layouts from further out. */
  readonly layout?: Layout
  /** Leaves out the layouts from further out. */
  readonly standalone?: boolean
  /** False accepts writes from other sites. Only for routes that ignore cookies, such as a signed webhook. A function decides for each write. */
  readonly csrf?: boolean | ((ctx: Context) => boolean)
  /** The largest request body, in bytes. */
  readonly bodyLimit?: number
  /** `'json'` sends errors as JSON whatever the client accepts. */
  readonly errors?: 'json' | 'negotiated'
}

export interface RouteOptions<Required extends Requirement | undefined, Params, Query> extends Scope<Required> {
  /** What `ctx.url` and `ctx.forward` call it. */
  readonly name?: string
  /** Fields for the path's parameters. A value that does not fit is a 404. */
  readonly params?: Params
  /** Fields for the query. A value that does not fit is a 400. */
  readonly query?: Query
}

/** The context of a route with `require`. */
export type UserContext<Params = Context['params'], Query = Context['query']> = Context<Params, Query> & {
  readonly user: Actor
}

export type RouteHandler<Required, Params, Query extends UrlFields> = Handler<
  [Required] extends [string] ? UserContext<Params, UrlFieldValues<Query>> : Context<Params, UrlFieldValues<Query>>
>

export const METHODS = ['get', 'post', 'put', 'patch', 'delete'] as const

export type Method = (typeof METHODS)[number]

export type MethodHandlers<H> = { readonly [Name in Method]?: H }

/** Route options once their types have done their work. */
export type AnyRouteOptions = RouteOptions<Requirement | undefined, UrlFields, UrlFields>

/** The handlers of one URL. Made by `page()`. */
export class Page {
  readonly options: AnyRouteOptions & MethodHandlers<Handler<never>>

  constructor(options: Page['options']) {
    checkOptions('A page', options, METHODS)
    this.options = options
  }
}

/** A file's name is not known to the type checker, so parameters without a field may be any text. */
export type PageParams<Params extends UrlFields> = keyof Params extends never
  ? Readonly<Record<string, string>>
  : UrlFieldValues<Params>

/**
 * Declares what a file in `app/pages` answers. HEAD and OPTIONS follow from it, and other methods get a 405.
 *
 * @example
 * export default page({
 *   params: { id: field.integer() },
 *   get: async (ctx) => <h1>{(await ctx.db(Ticket).get(ctx.params.id)).title}</h1>,
 * })
 */
export function page<
  Required extends Requirement | undefined = undefined,
  Params extends UrlFields = NoFields,
  Query extends UrlFields = NoFields,
>(
  options: RouteOptions<Required, Params, Query> & MethodHandlers<RouteHandler<Required, PageParams<Params>, Query>>,
): Page {
  return new Page(options)
}

export const SCOPE_OPTIONS = ['require', 'filters', 'layout', 'standalone', 'csrf', 'bodyLimit', 'errors']

export function checkOptions(subject: string, options: object, handlers: readonly string[]): void {
  refuseUnknownOptions(subject, options, [...SCOPE_OPTIONS, 'name', 'params', 'query', ...handlers])
  if (!Object.entries(options).some(([name, value]) => handlers.includes(name) && typeof value === 'function')) {
    throw new PurlinError('no_handler', `${subject} has no handler.`, {
      fix: `Give it one of: ${handlers.join(', ')}.`,
    })
  }
}
