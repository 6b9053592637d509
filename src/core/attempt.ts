/** Runs one of several independent parts of a set-up. `purlin check` passes one that notes a failure and goes on. */
export type Attempt = (part: () => unknown) => void

export const stopAtFailure: Attempt = (part) => void part()
