import type { Awaitable } from '../core/awaitable.ts'
import { PurlinError } from '../core/errors.ts'
import { refuseUnknownOptions } from '../core/options.ts'
import { type Profile, Recording, timersAreHeard } from '../core/timing/timer.ts'
import type { Context } from './context.ts'
import { dispatch } from './dispatch.ts'
import { copyOf, type Reply } from './replies/reply.ts'
import type { RequestContext } from './request-context.ts'
import { maskedPath } from './request-log.ts'
import type { Methods } from './routing/router.ts'

/** Gets the profiles of requests. For the `profilers` of an app or a module. */
export interface Profiler {
  /** Asked before anything else, even before the route is known. Default: every request is profiled. */
  readonly when?: ((ctx: Context) => boolean) | undefined
  /** Gives each query a `caller` among its details, at the cost of a stack trace. */
  readonly callers?: boolean
  /** Runs before the reply is sent, and may change it. It may be async. An error in it is logged. */
  readonly report: (profile: Profile, ctx: Context, reply: Reply) => unknown
}

export function checkProfiler(profiler: Profiler): Profiler {
  if (typeof profiler?.report !== 'function') {
    throw new PurlinError('invalid_setting', 'A profiler has no report function.', {
      fix: 'Write it like { report: (profile) => … }. If a function makes the profiler, call it.',
    })
  }
  refuseUnknownOptions('A profiler', profiler, ['when', 'callers', 'report'])
  return profiler
}

/** Dispatches a request, inside a profile if anything wants one. */
export function dispatchProfiled(ctx: RequestContext, methods: Methods | undefined): Awaitable<Reply> {
  let wanting: Profiler[] | undefined
  for (const profiler of ctx.site.profilers) if (wants(profiler, ctx)) wanting = [...(wanting ?? []), profiler]
  return wanting || timersAreHeard() ? record(ctx, methods, wanting ?? []) : dispatch(ctx, methods)
}

function wants(profiler: Profiler, ctx: RequestContext): boolean {
  try {
    // A promise would otherwise pass for a yes.
    return !profiler.when || profiler.when(ctx) === true
  } catch (err) {
    ctx.log.error({ category: 'profile', err }, 'A profiler failed.')
    return false
  }
}

async function record(ctx: RequestContext, methods: Methods | undefined, profilers: Profiler[]): Promise<Reply> {
  const route = methods?.values().next().value?.info.path
  const details = { requestId: ctx.id, method: ctx.method, route, headers: ctx.site.log.masker.value(ctx.headers) }
  const profile = new Recording('request', route ? `${ctx.method} ${route}` : ctx.method, details)
  profile.findsCallers = profilers.some(({ callers }) => callers)
  const reply = await profile.run(async () => {
    const answer = await dispatch(ctx, methods)
    Object.assign(details, { path: maskedPath(ctx), status: answer.status })
    // What is reported to one visitor must not reach the next.
    return copyOf(answer)
  })
  for (const profiler of profilers) {
    try {
      await profiler.report(profile, ctx, reply)
    } catch (err) {
      ctx.log.error({ category: 'profile', err }, 'A profiler failed.')
    }
  }
  return reply
}
