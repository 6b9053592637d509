import type { Clock } from '../core/clock.ts'
import { PurlinError } from '../core/errors.ts'
import { refuseUnknownOptions } from '../core/options.ts'

const MILLISECONDS = { days: 86_400_000, hours: 3_600_000, minutes: 60_000, seconds: 1000, milliseconds: 1 }

type Unit = keyof typeof MILLISECONDS

/** A clock that a test can move. It runs along with its source until `set` stops it. */
export class TestClock implements Clock {
  #source: Clock
  #offset = 0

  /** @internal */
  constructor(source: Clock) {
    this.#source = source
  }

  now(): Date {
    return new Date(this.#source.now().getTime() + this.#offset)
  }

  /**
   * Moves the clock on.
   *
   * @example app.clock.advance({ days: 30 })
   */
  advance(span: Readonly<Partial<Record<Unit, number>>>): void {
    refuseUnknownOptions('advance', span, Object.keys(MILLISECONDS))
    for (const [unit, count] of Object.entries(span)) this.#offset += count * MILLISECONDS[unit as Unit]
  }

  /** Stops the clock at a moment. `advance` still moves it. */
  set(moment: Date | string): void {
    const stopped = new Date(moment)
    if (Number.isNaN(stopped.getTime())) {
      throw new PurlinError('invalid_moment', `The clock cannot be set to "${moment}".`, {
        fix: 'Write it like 2027-01-31T09:30:00Z.',
      })
    }
    this.#source = { now: () => stopped }
    this.#offset = 0
  }
}
