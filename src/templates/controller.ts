import { PurlinError } from '../core/errors.ts'
import type { Context } from '../http/context.ts'
import type { MethodHandlers, Page, PageParams, Requirement, RouteHandler, RouteOptions } from '../http/routing/page.ts'
import type { NoFields, UrlFields } from '../http/routing/url-fields.ts'
import type { TemplateView } from './run/view.ts'

/** The code behind a template. Made by `controller()`. */
export class Controller {
  readonly options: Page['options']
  readonly run: (view: TemplateView, ctx: Context) => unknown

  /** @internal */
  constructor(options: Page['options'], run: Controller['run']) {
    if (typeof run !== 'function' || options.get) {
      throw new PurlinError('invalid_controller', 'A controller takes one function, in place of get.', {
        fix: 'Write controller((view, ctx) => { … }), or controller(options, (view, ctx) => { … }).',
      })
    }
    this.options = options
    this.run = run
  }
}

/**
 * Declares what runs before a template renders. It may be async, and may return a reply to end the request. A page's
 * controller can have the options of `page()`.
 *
 * @example export default controller(async (view, ctx) => view.set({ posts: await ctx.db(Post).all() }))
 */
export function controller(
  run: (view: TemplateView, ctx: Context<Readonly<Record<string, string>>>) => unknown,
): Controller
export function controller<
  Required extends Requirement | undefined = undefined,
  Params extends UrlFields = NoFields,
  Query extends UrlFields = NoFields,
>(
  options: RouteOptions<Required, Params, Query> &
    Omit<MethodHandlers<RouteHandler<Required, PageParams<Params>, Query>>, 'get'>,
  run: (view: TemplateView, ctx: Parameters<RouteHandler<Required, PageParams<Params>, Query>>[0]) => unknown,
): Controller
export function controller(first: object, second?: unknown): Controller {
  const [options, run] = typeof first === 'function' ? [{}, first] : [first, second]
  return new Controller(options, run as Controller['run'])
}
