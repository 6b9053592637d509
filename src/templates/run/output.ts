import type { Awaitable } from '../../core/awaitable.ts'
import { type Child, raw, ViewNode } from '../../view/node.ts'
import { Later } from '../../view/timed.ts'
import type { Scope } from './scope.ts'

/** What a template has written: finished HTML, between the views that are left to the renderer. */
export class Output {
  html = ''
  #views: Child[] | undefined

  add(view: Child): void {
    this.#views ??= []
    this.#views.push(raw(this.html), view)
    this.html = ''
  }

  /** For what can be written only once a promise is kept. The renderer waits for it when it gets there. */
  addLater<T>(promise: Promise<T>, write: (value: T, output: Output) => void): void {
    // The renderer may never get there, and an unheard rejection would end the process.
    promise.catch(() => {})
    this.add(new ViewNode(Later, { make: async () => written(write, await promise) }))
  }

  finish(): Child {
    return this.#views ? [...this.#views, raw(this.html)] : raw(this.html)
  }
}

/** A compiled piece of a template. */
export type Step = (scope: Scope, output: Output) => void

/** Gives the value of an expression or an attribute. */
export type Evaluate<T = unknown> = (scope: Scope) => T

export const NOTHING: Step = () => {}

export function written<T>(step: (input: T, output: Output) => void, input: T): Child {
  const output = new Output()
  step(input, output)
  return output.finish()
}

/** A view that is not made until the renderer reaches it. */
export function later(make: () => Awaitable<Child>): Child {
  return new ViewNode(Later, { make })
}

export function viewOf(step: Step, scope: Scope): Child {
  return later(() => written(step, scope))
}
