import { PurlinError } from '../../core/errors.ts'
import { positiveOption } from '../../core/options.ts'

const MOST_DAYS = 36_500

/** When something that lasts for the option `days` runs out. */
export function expiryAfter(start: Date, days: number): Date {
  if (positiveOption('days', days) <= MOST_DAYS) return new Date(start.getTime() + days * 24 * 60 * 60_000)
  throw new PurlinError('bad_setting', `days cannot be ${days}.`, { fix: `Give at most ${MOST_DAYS}.` })
}
