import { PurlinError } from '../../core/errors.ts'
import { positiveOption } from '../../core/options.ts'

/** In seconds. */
export const DAY = 24 * 60 * 60
const LONGEST = 36_500 * DAY

/** When something that lasts for the option `maxAge` runs out. */
export function expiryAfter(start: Date, maxAge: number): Date {
  if (positiveOption('maxAge', maxAge) <= LONGEST) return new Date(start.getTime() + maxAge * 1000)
  throw new PurlinError('invalid_setting', `maxAge cannot be ${maxAge}.`, {
    fix: 'Give seconds, for at most 100 years.',
  })
}
