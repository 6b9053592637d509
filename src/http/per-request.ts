import type { Context } from './context.ts'

/** A value that each request has its own of. */
export interface PerRequest<T> {
  get(ctx: Context<unknown, unknown>): T
  set(ctx: Context<unknown, unknown>, value: T): void
}

/**
 * Typed state that filters, handlers and components share during one request. `create` runs at the first `get`.
 *
 * @example
 * const cart = perRequest((ctx) => loadCart(ctx))
 * const items = await cart.get(ctx)
 */
export function perRequest<T>(create: (ctx: Context) => T): PerRequest<T> {
  // On the context itself: a WeakMap would carry every request's values into the old generation.
  const slot = Symbol('perRequest')
  const slotsOf = (ctx: object) => ctx as Record<symbol, T>
  return {
    get(ctx) {
      if (!Object.hasOwn(ctx, slot)) slotsOf(ctx)[slot] = create(ctx as Context)
      return slotsOf(ctx)[slot] as T
    },
    set(ctx, value) {
      slotsOf(ctx)[slot] = value
    },
  }
}
