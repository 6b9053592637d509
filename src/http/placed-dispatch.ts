import { seeingOwnWrites } from './own-writes.ts'
import { dispatchProfiled as dispatch } from './profiling.ts'
import type { Site } from './services.ts'

/** `dispatch`, within what replicas keep for each request. An app with none gets it as it is. */
export function dispatchOf({ database }: Site): typeof dispatch {
  const { visits } = database.connections
  return visits ? (ctx, methods) => seeingOwnWrites(ctx, visits, () => dispatch(ctx, methods)) : dispatch
}
