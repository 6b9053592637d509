import { Readable } from 'node:stream'
import type { Awaitable } from '../core/awaitable.ts'
import type { Cluster } from '../sql/cluster.ts'
import { seeingOwnWrites } from './own-writes.ts'
import { dispatchProfiled as dispatch } from './profiling.ts'
import type { Reply } from './replies/reply.ts'
import type { RequestContext } from './request-context.ts'
import type { Site } from './services.ts'

/** A request's shard key also holds for what outlasts its handler: a streamed body, and deferred work. */
async function onShards(ctx: RequestContext, shards: Cluster, answer: () => Awaitable<Reply>): Promise<Reply> {
  const inRequest = shards.newRequest()
  ctx.used.aroundDeferred = inRequest
  const reply = await inRequest(answer)
  const { body } = reply
  if (body instanceof Readable) {
    const read = body._read.bind(body)
    body._read = (size) => inRequest(() => read(size))
  }
  return reply
}

/** `dispatch`, within what replicas and shards keep for each request. An app with neither gets it as it is. */
export function dispatchOf({ database }: Site): typeof dispatch {
  const { visits, shards } = database.connections
  const placed: typeof dispatch = shards
    ? (ctx, methods) => onShards(ctx, shards, () => dispatch(ctx, methods))
    : dispatch
  return visits ? (ctx, methods) => seeingOwnWrites(ctx, visits, () => placed(ctx, methods)) : placed
}
