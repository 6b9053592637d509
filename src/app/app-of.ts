import type { HasDb } from '../work/context.ts'
import { hostOf } from '../work/host.ts'
import type { App } from './app.ts'
import type { Runtime } from './runtime.ts'

/**
 * The whole app behind a context, a hook's event or a `{ db }`, for a module that needs to know what else is in it.
 *
 * @example appOf(ctx).modules.some(({ name }) => name === 'auth')
 */
export function appOf(ctx: HasDb): App {
  return hostOf<Runtime>(ctx).app
}
