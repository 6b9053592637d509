import { PurlinError } from '../core/errors.ts'
import { boundedMemo } from './memo.ts'

/** A number, or the exact value of a `bigint` or `decimal` field. */
export type Amount = number | bigint | string

/** The most that `Intl` takes on Node 20. */
const MOST_FRACTION_DIGITS = 20
const DECIMAL = /^[+-]?\d+(?:\.(\d+))?$/
const numberFormats = boundedMemo<Intl.NumberFormat>(300)
const currencyDigits = boundedMemo<number>(300)

function numberFormat(locale: string, options?: Intl.NumberFormatOptions): Intl.NumberFormat {
  return numberFormats(
    options ? locale + JSON.stringify(options) : locale,
    () => new Intl.NumberFormat(locale, options),
  )
}

export function formatNumber(locale: string, value: Amount, given?: Intl.NumberFormatOptions): string {
  if (typeof value !== 'string') return numberFormat(locale, given).format(value)
  const options = given ?? {}
  const { length } = fractionOf(value)
  // A percentage moves the point two places.
  return exactly(locale, value, options.style === 'percent' ? Math.max(length - 2, 0) : length, options)
}

/** With the currency's usual digits, and more where a decimal has them: a price of 1.005 is not shown as 1.01. */
export function formatMoney(locale: string, value: Amount, currency: string, given?: Intl.NumberFormatOptions): string {
  if (!/^[a-z]{3}$/i.test(currency)) {
    throw new PurlinError('invalid_format', `"${currency}" is not a currency.`, {
      fix: "Give its code, such as 'EUR'.",
    })
  }
  const options = { ...given, style: 'currency', currency } as const
  if (typeof value !== 'string') return numberFormat(locale, options).format(value)
  const usual = currencyDigits(
    currency,
    () => numberFormat('en', { style: 'currency', currency }).resolvedOptions().maximumFractionDigits ?? 2,
  )
  return exactly(locale, value, Math.max(usual, fractionOf(value).replace(/0+$/, '').length), options)
}

function fractionOf(decimal: string): string {
  const match = DECIMAL.exec(decimal)
  if (match) return match[1] ?? ''
  throw new PurlinError('invalid_format', `"${decimal.slice(0, 100)}" cannot be shown as a number.`, {
    fix: "Give a number, a bigint or a decimal such as '1234.50'.",
  })
}

function exactly(locale: string, decimal: string, digits: number, options: Intl.NumberFormatOptions): string {
  const value = decimal as Intl.StringNumericLiteral
  const rounds = options.maximumFractionDigits ?? options.maximumSignificantDigits ?? options.notation
  if (rounds !== undefined) return numberFormat(locale, options).format(value)

  const shown = Math.min(Math.max(digits, options.minimumFractionDigits ?? 0), MOST_FRACTION_DIGITS)
  const fixed = { ...options, minimumFractionDigits: shown, maximumFractionDigits: shown }
  if (digits <= shown) return numberFormat(locale, fixed).format(value)

  const digit = numberFormat(locale, { numberingSystem: options.numberingSystem })
  const start = MOST_FRACTION_DIGITS + (options.style === 'percent' ? 2 : 0)
  const beyond = [...fractionOf(decimal).slice(start, start + digits - shown)].map((text) => digit.format(Number(text)))
  return numberFormat(locale, { ...fixed, roundingMode: 'trunc' })
    .formatToParts(value)
    .map((part) => (part.type === 'fraction' ? part.value + beyond.join('') : part.value))
    .join('')
}
