import { type Kind, type Refusal, refuse } from '../kind.ts'
import { orderedKind, type Range } from './ordered.ts'

const DATE = /^(?!0000)\d{4}-\d\d-\d\d$/
const TIME = /^(?:[01]\d|2[0-3]):[0-5]\d(:[0-5]\d)?$/
const INSTANT = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?)(Z|[+-]\d\d:\d\d)$/

export function isCalendarDate(text: string): boolean {
  // Date moves 30 February into March, so the day has to survive a round trip.
  return DATE.test(text) && new Date(`${text}T00:00:00Z`).getUTCDate() === Number(text.slice(8))
}

export function dateKind(range: Range<string>): Kind<string> {
  const accept = (value: unknown): string | Refusal =>
    typeof value === 'string' && isCalendarDate(value) ? value : refuse('Enter a date, like 2027-01-31.')
  return orderedKind({ name: 'date', column: { type: 'date' }, accept }, range)
}

export function timeKind(range: Range<string>): Kind<string> {
  const accept = (value: unknown): string | Refusal => {
    const match = typeof value === 'string' ? TIME.exec(value) : null
    if (!match) return refuse('Enter a time, like 09:30.')
    return match[1] ? match[0] : `${match[0]}:00`
  }
  return orderedKind({ name: 'time', column: { type: 'time' }, accept }, range)
}

function readInstant(text: string): Date | undefined {
  const [, date = '', time, zone] = INSTANT.exec(text) ?? []
  return isCalendarDate(date) ? new Date(`${date}T${time}${zone}`) : undefined
}

export function instantKind(range: Range<Date>): Kind<Date> {
  const accept = (value: unknown): Date | Refusal => {
    const instant = typeof value === 'string' ? readInstant(value) : value
    if (instant instanceof Date && instant.getUTCFullYear() >= 1 && instant.getUTCFullYear() <= 9999) return instant
    return refuse('Enter a date and time with its zone, like 2027-01-31T09:30:00Z.')
  }
  const format = (instant: Date): string => instant.toISOString()
  return orderedKind({ name: 'instant', column: { type: 'instant' }, accept, format }, range)
}
