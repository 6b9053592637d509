/** The source of the current time. Whatever expires or is stamped asks the app's clock, so tests can move it. */
export interface Clock {
  now(): Date
}

export const systemClock: Clock = { now: () => new Date() }
