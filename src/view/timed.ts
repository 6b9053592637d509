import type { Awaitable } from '../core/awaitable.ts'
import type { TimerKind } from '../core/timing/timer.ts'
import { type AnyComponent, type Child, Fragment, type Props } from './node.ts'

interface LaterProps {
  readonly make: () => Awaitable<Child>
  /** What a profile calls it. Without this, it has no timer. */
  readonly template?: string
}

/** A view that is not made until the renderer reaches it. */
export function Later({ make }: LaterProps): Awaitable<Child> {
  return make()
}

/** The timer that a component gets, if it gets one. */
export function timerFor(component: AnyComponent, props: Props): readonly [TimerKind, string] | undefined {
  if (component === Later) return typeof props.template === 'string' ? ['template', props.template] : undefined
  return component === Fragment ? undefined : ['component', component.name || '(anonymous)']
}
