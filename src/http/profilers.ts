import { refuseUnknownOptions } from '../core/options.ts'
import { groupedBy, profileAsText, timersIn, totalOf } from '../core/timing/summary.ts'
import type { Profile, Timer } from '../core/timing/timer.ts'
import type { Profiler } from './profiling.ts'

/** Proxies refuse a reply whose headers pass a few kilobytes. */
const MOST_OWN_METRICS = 20

/** Whether a timer of the same kind is around it, which has counted its time already. */
function isNested({ kind, parent }: Timer): boolean {
  for (let outer = parent; outer; outer = outer.parent) if (outer.kind === kind) return true
  return false
}

export function serverTimingOf(profile: Profile): string {
  const timers = timersIn(profile)
  const metric = (name: string, milliseconds: number, count: number) =>
    `${name};dur=${milliseconds.toFixed(1)}${count > 1 ? `;desc="${name} x${count}"` : ''}`
  const kinds = groupedBy(
    timers.filter(({ kind }) => kind !== 'custom'),
    ({ kind }) => kind,
  ).map((alike) => metric(alike[0].kind, totalOf(alike.filter((timer) => !isNested(timer))), alike.length))
  const own = groupedBy(
    timers.filter(({ kind }) => kind === 'custom'),
    ({ name }) => name,
  ).map((alike) => metric(alike[0].name.replace(/[^\w.-]+/g, '-').slice(0, 40) || '-', totalOf(alike), alike.length))
  return [metric('total', profile.milliseconds, 1), ...kinds, ...own.slice(0, MOST_OWN_METRICS)].join(', ')
}

/**
 * A profiler that sends a Server-Timing header, which browsers show beside the request. It holds no SQL.
 *
 * @example createApp({ profilers: [serverTiming()] })
 */
export function serverTiming(options: Pick<Profiler, 'when'> = {}): Profiler {
  refuseUnknownOptions('serverTiming()', options, ['when'])
  return {
    when: options.when,
    report: (profile, _ctx, reply) => reply.header('server-timing', serverTimingOf(profile)),
  }
}

/**
 * A profiler that logs the tree as text, for each request that took `slowerThan` seconds or more.
 *
 * @example createApp({ profilers: [logProfiles({ slowerThan: 0.5 })] })
 */
export function logProfiles(options: Pick<Profiler, 'when'> & { readonly slowerThan?: number } = {}): Profiler {
  refuseUnknownOptions('logProfiles()', options, ['when', 'slowerThan'])
  const { when, slowerThan = 0 } = options
  return {
    when,
    report(profile, ctx) {
      if (profile.milliseconds < slowerThan * 1000) return
      ctx.log.info({ category: 'profile' }, `Profile of ${profile.details.path}\n${profileAsText(profile)}\n`)
    },
  }
}
