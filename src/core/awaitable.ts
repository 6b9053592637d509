/** A value now, or a promise of it. Hot paths use this to skip a turn of the event loop. */
export type Awaitable<T> = T | Promise<T>
