import { fromUnits, toUnits } from '../../core/decimal.ts'
import { PurlinError } from '../../core/errors.ts'
import { pluralMessage } from '../../core/message.ts'
import { refuseUnknownOptions } from '../../core/options.ts'
import { MAX_PRECISION } from '../../sql/column-type.ts'
import { type Kind, Refusal, refuse } from '../kind.ts'
import { orderedKind, type Range } from './ordered.ts'

export interface DecimalOptions extends Range<string> {
  /** All digits, before and after the point. At most 38. */
  readonly precision: number
  /** The digits after the point. */
  readonly scale: number
}

const WHOLE = /^[+-]?\d{1,40}$/
const FRACTIONAL = /^[+-]?(?:\d{1,400}(?:\.\d{0,400})?|\.\d{1,400})(?:e[+-]?\d{1,3})?$/i
const MOST_PLACES = 60
const PLAIN_DECIMAL = /^[+-]?(?:\d{1,60}(?:\.\d{0,60})?|\.\d{1,60})$/

export function integerKind(range: Range<number>): Kind<number> {
  return orderedKind(
    {
      name: 'integer',
      column: { type: 'integer' },
      accept(value) {
        if (typeof value !== 'number' || !Number.isInteger(value)) return refuse('Enter a whole number.')
        // Adding zero turns -0 into 0.
        return Number.isSafeInteger(value) ? value + 0 : refuse('This number is too large.')
      },
      fromText: (text) => (WHOLE.test(text) ? Number(text) : text),
    },
    range,
  )
}

export function floatKind(range: Range<number>): Kind<number> {
  return orderedKind(
    {
      name: 'float',
      column: { type: 'float' },
      accept: (value) => (typeof value === 'number' && Number.isFinite(value) ? value + 0 : refuse('Enter a number.')),
      fromText: (text) => (FRACTIONAL.test(text) ? Number(text) : text),
    },
    range,
  )
}

export function bigintKind(range: Range<bigint>): Kind<bigint> {
  return orderedKind(
    {
      name: 'bigint',
      column: { type: 'bigint' },
      accept(value) {
        const isWhole =
          typeof value === 'bigint' || Number.isSafeInteger(value) || (typeof value === 'string' && WHOLE.test(value))
        if (!isWhole) return refuse('Enter a whole number.')
        const whole = BigInt(value as bigint | number | string)
        return BigInt.asIntN(64, whole) === whole ? whole : refuse('This number is too large.')
      },
    },
    range,
  )
}

export function decimalKind(options: DecimalOptions): Kind<string> {
  const { precision, scale } = { ...options }
  refuseUnknownOptions('field.decimal()', { ...options }, ['precision', 'scale', 'min', 'max'])
  const fits = Number.isInteger(precision) && Number.isInteger(scale) && precision >= 1 && precision <= MAX_PRECISION
  if (!fits || scale < 0 || scale > Math.min(precision, 24)) {
    throw new PurlinError('invalid_field', `A decimal with precision ${precision} and scale ${scale} cannot be kept.`, {
      fix: `Give a precision from 1 to ${MAX_PRECISION}, and a scale from 0 to 24 that is no larger.`,
    })
  }
  const kind = wideDecimalKind(options)
  const tooLarge = 10n ** BigInt(precision)
  return {
    ...kind,
    limit(decimal) {
      const units = toUnits(decimal, scale) ?? 0n
      return units >= tooLarge || units <= -tooLarge ? refuse('This number is too large.') : kind.limit(decimal)
    },
  }
}

/** A decimal that is not stored, and so has no limit on its size: a sum, an average. */
export function wideDecimalKind({ precision, scale, ...range }: DecimalOptions): Kind<string> {
  return orderedKind<string>(
    {
      name: 'decimal',
      column: { type: 'decimal', precision, scale },
      accept: (value) => acceptDecimal(value, scale),
      rank: (decimal) => toUnits(decimal, scale) ?? 0n,
    },
    range,
  )
}

function withoutExponent(value: number | bigint): string {
  const text = String(value)
  const plain = text.includes('e') ? fromUnits(toUnits(text, MOST_PLACES) ?? 0n, MOST_PLACES) : text
  return Number(plain) === value ? plain : text
}

function placesOf(decimal: string): number {
  return decimal.split('.')[1]?.replace(/0+$/, '').length ?? 0
}

function acceptDecimal(value: unknown, scale: number): string | Refusal {
  // A float is taken only while its digits are sure to be the ones that were typed.
  const isExact = typeof value === 'number' && Number(value.toPrecision(15)) === value
  // The noise of float arithmetic, as in 0.1 + 0.2, is refused below for its places.
  const isNoisy = typeof value === 'number' && placesOf(withoutExponent(value)) > scale
  const text = isExact || isNoisy || typeof value === 'bigint' ? withoutExponent(value) : value
  if (typeof text !== 'string' || !PLAIN_DECIMAL.test(text)) return refuse('Enter a number.')
  if (placesOf(text) <= scale) {
    const decimal = fromUnits(toUnits(text, scale) ?? 0n, scale)
    return decimal.length > 60 ? refuse('This number is too large.') : decimal
  }
  if (scale === 0) return refuse('Enter a whole number.')
  return new Refusal(pluralMessage('Enter at most {n} decimal place.', 'Enter at most {n} decimal places.', scale))
}
