/** A value now, or a promise of it. Hot paths use this to skip a turn of the event loop. */
export type Awaitable<T> = T | Promise<T>

/** Goes on with a value, and makes no promise where there is nothing to wait for. */
export function andThen<T, U>(value: Awaitable<T>, next: (value: T) => Awaitable<U>): Awaitable<U> {
  return value instanceof Promise ? value.then(next) : next(value)
}
