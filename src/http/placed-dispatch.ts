import { seeingOwnWrites } from './own-writes.ts'
import { dispatchProfiled as dispatch } from './profiling.ts'
import type { Site } from './services.ts'

/** `dispatch`, within what replicas and shards keep for each request. An app with neither gets it as it is. */
export function dispatchOf({ database }: Site): typeof dispatch {
  const { visits, shards } = database.connections
  const placed: typeof dispatch = shards
    ? (ctx, methods) => shards.duringRequest(() => dispatch(ctx, methods))
    : dispatch
  return visits ? (ctx, methods) => seeingOwnWrites(ctx, visits, () => placed(ctx, methods)) : placed
}
