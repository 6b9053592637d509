import { PurlinError } from '../../core/errors.ts'

const DECIMAL = /^-?\d+(?:\.\d+)?$/

export function isTrue(value: unknown): boolean {
  return Boolean(value) && !(Array.isArray(value) && value.length === 0)
}

function isNumber(value: unknown): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint'
}

/** URLs and decimal fields give numbers as text, so text that stands against a number counts as one. */
export function comparable(value: unknown, other: unknown): unknown {
  if (value instanceof Date) return value.getTime()
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value
  return typeof value === 'string' && isNumber(other) && DECIMAL.test(value) ? Number(value) : (value ?? undefined)
}

export function areEqual(left: unknown, right: unknown): boolean {
  return left === right || comparable(left, right) === comparable(right, left)
}

/** A value as part of a longer text. As between tags, booleans and missing values are empty. */
export function asText(value: unknown): string {
  if (typeof value === 'string') return value
  if (value === undefined || value === null || typeof value === 'boolean') return ''
  if (isNumber(value) || value instanceof URL) return String(value)
  if (value instanceof Date) return value.toISOString()
  throw new PurlinError('invalid_value', `${kindOf(value)} cannot be part of a text.`, { fix: fixFor(value) })
}

export function kindOf(value: unknown): string {
  return `A value of type ${Object.prototype.toString.call(value).slice('[object '.length, -1)}`
}

export function fixFor(value: unknown): string {
  if (value instanceof Date) return 'Write it with date(), time() or dateTime().'
  return value instanceof Promise ? 'Await it in the controller.' : 'Name one of its parts, or use a helper.'
}

export function asJson(value: unknown): string {
  return JSON.stringify(value ?? null, (_key, item: unknown) => (typeof item === 'bigint' ? String(item) : item))
}
