import { type Awaitable, andThen } from '../core/awaitable.ts'
import { PurlinError } from '../core/errors.ts'
import type { Actor } from '../model/actor.ts'
import { rememberProfile } from './language-choice.ts'
import type { RequestContext } from './request-context.ts'

/** Asks the authenticators in turn who the visitor is. It makes no promise unless one of them does. */
export function identify(ctx: RequestContext): Awaitable<Actor | null> {
  try {
    // Who is asking is part of a cached value's key, not of what the value was made from.
    return ctx.site.host.cacheEngine.outside(() => askFrom(ctx, 0))
  } catch (error) {
    return Promise.reject(error)
  }
}

/** `ctx.user`, which a route's `require` has looked up. */
export function requiredUser({ used, route }: RequestContext): Actor {
  if (used.user && route?.requires.length) return used.user
  throw new PurlinError('no_user', 'ctx.user exists only on a route with `require`.', {
    fix: "Add require: 'user' to the route, or use await ctx.visitor().",
  })
}

function askFrom(ctx: RequestContext, at: number): Awaitable<Actor | null> {
  const authenticator = ctx.site.authenticators[at]
  if (!authenticator) return settle(ctx, null)
  return andThen(authenticator.visitor(ctx), (user) => (user ? settle(ctx, user) : askFrom(ctx, at + 1)))
}

function settle(ctx: RequestContext, user: Actor | null): Actor | null {
  // Where nobody can sign in, a reply does not depend on who asked.
  if (ctx.site.authenticators.length === 0) return null
  ctx.used.user = user
  // A client that sends no cookies would not keep this one.
  if (ctx.headers.cookie) rememberProfile(ctx, user)
  return user
}
