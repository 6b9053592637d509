import type { Awaitable } from './awaitable.ts'

// Apart from the errors, because the reasons name hidden rows and must never reach a log or a reply by accident.
const explanations = new WeakMap<object, () => Awaitable<readonly string[]>>()

/** Says how to find out why this refusal happened. Only development asks. */
export function because<E extends Error>(error: E, explain: () => Awaitable<readonly string[]>): E {
  explanations.set(error, explain)
  return error
}

export async function reasonsFor(error: unknown): Promise<readonly string[]> {
  return (await explanations.get(error as object)?.()) ?? []
}
