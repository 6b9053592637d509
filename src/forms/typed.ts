import { momentsAt, offsetAt, wallClock } from '../core/time-zone.ts'
import { Refusal, refuse } from '../fields/kind.ts'
import type { AnyField } from '../fields/value-field.ts'
import { readDate, readDateAndTime, readTime } from '../i18n/read-date.ts'
import { plainCharacters, readNumber, writeNumber } from '../i18n/read-number.ts'
import type { Conventions } from './conventions.ts'

/** The signs that may stand beside an amount, longest first. */
export function currencySigns(currency: string, locale: string): string[] {
  const signs = (['symbol', 'narrowSymbol'] as const).map((currencyDisplay) => {
    const parts = new Intl.NumberFormat(locale, { style: 'currency', currency, currencyDisplay }).formatToParts(0)
    return parts.find(({ type }) => type === 'currency')?.value ?? currency
  })
  return [currency, ...signs]
}

export function typedNumber(
  { kind, settings: { currency } }: AnyField,
  typed: string,
  { locale }: Conventions,
): unknown {
  const signs = currency ? currencySigns(currency, locale).map((sign) => plainCharacters(sign).toUpperCase()) : []
  const text = signs.reduce((rest, sign) => rest.replace(sign, ''), typed.normalize('NFKC').toUpperCase())
  const [first, second] = readNumber(text, locale)
  const isWhole = kind.name === 'integer' || kind.name === 'bigint'
  if (first === undefined) {
    return isWhole
      ? refuse('Enter a whole number.')
      : refuse('Enter a number, like {example}.', { example: writeNumber('1234.5', locale) })
  }
  if (second === undefined) return kind.parse(isWhole ? first.replace(/\.0+$/, '') : first)
  return refuse('This could be {first} or {second}. Write it as one of those.', {
    first,
    second: writeNumber(second, locale),
  })
}

function oneDate(readings: readonly string[], otherwise: Refusal): string | Refusal {
  const [first, second] = readings
  if (first === undefined || second === undefined) return first ?? otherwise
  return refuse('This could be {first} or {second}. Write it as one of those.', { first, second })
}

export function typedDate(typed: string, { locale }: Conventions): string | Refusal {
  return oneDate(readDate(typed, locale), refuse('Enter a date, like 2027-01-31.'))
}

export function typedTime(typed: string): string | Refusal {
  return readTime(typed) ?? refuse('Enter a time, like 09:30.')
}

/** The moments that a typed date and time can mean in the zone. */
export function typedMoments(typed: string, { locale, timeZone }: Conventions): Date[] | Refusal {
  const clock = oneDate(readDateAndTime(typed, locale), refuse('Enter a date and a time, like 2027-01-31 09:30.'))
  return clock instanceof Refusal ? clock : momentsAt(clock, timeZone)
}

/** Tells apart the two moments of an hour that comes twice. */
export function offsetText(moment: Date, timeZone: string): string {
  return String(offsetAt(timeZone, moment.getTime()))
}

export function typedInstant(
  { kind }: AnyField,
  [typed = '', offset]: readonly string[],
  conventions: Conventions,
): unknown {
  const withZone = kind.parse(typed)
  if (!(withZone instanceof Refusal)) return withZone
  const { timeZone } = conventions
  const moments = typedMoments(typed, conventions)
  if (moments instanceof Refusal) return moments
  if (moments.length === 0) return refuse('The clocks in {timeZone} skip this time. Enter another.', { timeZone })
  const meant = moments.length === 1 ? moments[0] : moments.find((moment) => offsetText(moment, timeZone) === offset)
  return meant ?? refuse('The clocks in {timeZone} show this time twice. Choose which one you mean.', { timeZone })
}

export function instantTexts(moment: Date, { timeZone }: Conventions): string[] {
  return [wallClock(moment, timeZone).replace(/:00$/, ''), offsetText(moment, timeZone)]
}
