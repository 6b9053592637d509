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
  const values = new WeakMap<object, T>()
  return {
    get(ctx) {
      if (!values.has(ctx)) values.set(ctx, create(ctx as Context))
      return values.get(ctx) as T
    },
    set(ctx, value) {
      values.set(ctx, value)
    },
  }
}
