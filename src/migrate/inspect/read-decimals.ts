import { snakeCase } from '../../core/names.ts'
import type { FoundColumn } from '../../sql/catalog.ts'
import { type DecimalType, MAX_PRECISION } from '../../sql/column-type.ts'
import { isNumber, isText, type Reading } from './reading.ts'

const MONEY_NAME = /(?:^|_)(?:price|cost|amount|total|subtotal|salary|fee|balance|tax|freight|revenue|payment)(?:_|$)/
const MEASURE_NAME = /(?:^|_)(?:rate|ratio|percent|factor|weight|hours|distance)(?:_|$)/

/** A float keeps this many digits exactly. */
const FLOAT_DIGITS = 15
const MAX_SCALE = 24

/** Whether a float is such a decimal, give or take the error that arithmetic leaves behind. */
function hasScale(value: unknown, scale: number): boolean {
  return isNumber(value) && Math.abs(value - Number(value.toFixed(scale))) <= Math.max(Math.abs(value) * 1e-14, 1e-9)
}

export function readDecimal(column: FoundColumn, type: DecimalType, values: readonly unknown[]): Reading | undefined {
  const scale = Math.min(type.scale, MAX_SCALE)
  const options = { precision: Math.max(Math.min(type.precision, MAX_PRECISION), scale, 1), scale }
  if (column.fit !== 'loose') return { kind: 'decimal', options }
  if (!values.every((value) => typeof value === 'bigint' || hasScale(value, scale))) return undefined
  const isExact = values.every((value) => isNumber(value) && Number(value.toFixed(scale)) === value)
  return { kind: 'decimal', options, storedAs: isExact && options.precision <= FLOAT_DIGITS ? undefined : 'float' }
}

export function readMoney({ name, type }: FoundColumn, values: readonly unknown[]): Reading | undefined {
  if (values.length === 0 || !MONEY_NAME.test(snakeCase(name)) || MEASURE_NAME.test(snakeCase(name))) return undefined
  const options = { precision: FLOAT_DIGITS, scale: 2 }
  if (values.every((value) => hasScale(value, 2) && Math.abs(Number(value)) < 1e13))
    return { kind: 'decimal', options, storedAs: 'float' }
  const isDigits = values.every((value) => isText(value) && /^-?\d{1,13}\.\d\d$/.test(value))
  const room = ((type?.type === 'text' && type.max) || Number.POSITIVE_INFINITY) - '-0.'.length
  const precision = Math.min(room, FLOAT_DIGITS)
  const fitsAll = isDigits && values.every((value) => String(value).replace(/\D/g, '').length <= precision)
  return fitsAll ? { kind: 'decimal', options: { ...options, precision }, storedAs: 'text' } : undefined
}

/** A number whose type sets no limit on its places. */
export function readUnscaled(values: readonly unknown[]): Reading {
  const places = values.reduce<number>((most, value) => Math.max(most, String(value).split('.')[1]?.length ?? 0), 2)
  const scale = Math.min(places, MAX_SCALE)
  const note = `has no fixed number of decimal places. It is read with ${scale}; give it the scale that is meant.`
  return { kind: 'decimal', options: { precision: MAX_PRECISION, scale }, note }
}
