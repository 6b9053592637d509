import { Forbidden } from '../core/errors.ts'
import { because } from '../core/explanation.ts'
import { describeScopes, nameOf } from '../model/explain.ts'
import type { Context } from './context.ts'
import type { Reply } from './replies/reply.ts'
import type { RequestContext } from './request-context.ts'

/** Work that is done around handlers. Both hooks may be async. */
export interface Filter {
  /** What a profile calls it. */
  readonly name?: string
  /** Runs first. To stop the request, return a reply or a view, or throw. */
  readonly before?: (ctx: Context) => unknown
  /** Runs on the way out, for error replies too. It may change the reply, or return another. */
  readonly after?: (ctx: Context, reply: Reply) => unknown
  /** Limits the filter to these methods (`post`), resource actions (`edit`) or route names. */
  readonly only?: readonly string[]
  /** Leaves out these methods, resource actions or route names. */
  readonly except?: readonly string[]
}

/**
 * Declares a filter, for the `filters` of an app, a module, a group or a page, or for a `_filters.ts`.
 *
 * @example filter({ after: (_ctx, reply) => reply.header('x-robots-tag', 'noindex') })
 */
export function filter(definition: Filter): Filter {
  return definition
}

/** `names` are all that the request can be called by: its method, its action and its route's name. */
export function appliesTo({ only, except }: Filter, names: readonly (string | undefined)[]): boolean {
  const isNamed = (name: string) => names.includes(name)
  return (only?.some(isNamed) ?? true) && !except?.some(isNamed)
}

/** The filter that stands behind a `require` option. */
export function requirement(required: string): Filter {
  return {
    name: `require ${required}`,
    async before(ctx) {
      const user = await ctx.visitor()
      if (user && (required === 'user' || user.can(required))) return
      throw because(new Forbidden(), () => [
        `The route has require: '${required}', which ${nameOf(user)} does not meet.${(ctx as RequestContext).site.authenticators.length > 0 ? '' : ' Nobody can, until auth() is among the modules.'}`,
        ...describeScopes(user, required).map(
          (held) => `${held} To admit them, write require: inAnyScope('${required}'), from 'purlin/auth'.`,
        ),
      ])
    },
  }
}
