import { createRequire } from 'node:module'
import type { Cron } from 'croner'
import { PurlinError } from '../core/errors.ts'
import { canonicalZone, momentsAt, offsetAt } from '../core/time-zone.ts'

const SECOND = 1000
const DAY = 86_400_000

/**
 * A cron rule in a time zone. A rule with fixed hours fires once when the clocks change: just after a gap that
 * swallows its time, and at the first of two equal times. A rule for every hour follows real time.
 */
export class Schedule {
  readonly rule: string
  readonly timeZone: string | undefined
  /** It knows only the calendar. Zones are left to `Intl`, by which Purlin shows times too. */
  readonly #cron: Cron
  readonly #isHourly: boolean

  constructor(rule: string, timeZone: string | undefined) {
    this.rule = String(rule).trim().replace(/\s+/g, ' ')
    this.timeZone = timeZone === undefined ? undefined : canonicalZone(timeZone)
    if (timeZone !== undefined && !this.timeZone)
      throw new PurlinError('invalid_schedule', `"${timeZone}" is not a time zone.`, {
        fix: 'Name one like Europe/Berlin.',
      })
    this.#cron = parse(this.rule)
    this.#isHourly = this.rule === '@hourly' || this.rule.split(' ')[1] === '*'
  }

  /** The first moment after `after` at which it fires. */
  next(after: Date, usualZone: string): Date {
    const zone = this.timeZone ?? usualZone
    const from = after.getTime()
    // Near a change, a later moment can show an earlier time.
    const offset = Math.min(offsetAt(zone, from - DAY), offsetAt(zone, from), offsetAt(zone, from + DAY))
    let best = Number.POSITIVE_INFINITY
    for (let clock = this.#cron.nextRun(new Date(from + offset * SECOND)); clock; clock = this.#cron.nextRun(clock)) {
      const moments = this.#momentsOf(clock, zone)
      if (moments.length > 0 && Math.min(...moments) >= best) break
      best = Math.min(best, ...moments.filter((moment) => moment > from))
    }
    return new Date(best)
  }

  /** `clock` is what the zone's clocks show, as if that were UTC. */
  #momentsOf(clock: Date, zone: string): number[] {
    const moments = momentsAt(clock.toISOString().slice(0, 19), zone).map(Number)
    if (this.#isHourly) return moments
    return [moments.length > 0 ? Math.min(...moments) : endOfGap(clock.getTime(), zone)]
  }
}

function endOfGap(clock: number, zone: string): number {
  let [before, after] = [(clock - DAY) / SECOND, (clock + DAY) / SECOND]
  const later = offsetAt(zone, after * SECOND)
  while (after - before > 1) {
    const middle = Math.floor((before + after) / 2)
    if (offsetAt(zone, middle * SECOND) === later) after = middle
    else before = middle
  }
  return after * SECOND
}

function parse(rule: string): Cron {
  const { Cron }: typeof import('croner') = createRequire(import.meta.url)('croner')
  const refuse = (problem: string, cause?: unknown) =>
    new PurlinError('invalid_schedule', `The schedule "${rule}" ${problem}`, {
      fix: 'Give minute, hour, day, month and weekday, like "15 2 * * mon-fri".',
      cause,
    })
  if (!/^@\w+$|^\S+(?: \S+){4}$/.test(rule) || rule.includes(':') || rule.length > 180)
    throw refuse('does not have five parts.')
  let cron: Cron
  try {
    cron = new Cron(rule, { utcOffset: 0 })
  } catch (cause) {
    throw refuse(`cannot be read: ${(cause as Error).message.replace(/^CronPattern: |\.$/g, '')}.`, cause)
  }
  if (!cron.nextRun()) throw refuse('names a day that never comes.')
  return cron
}
