import type { Clock } from '../core/clock.ts'
import { PurlinError } from '../core/errors.ts'
import { type Amount, formatMoney, formatNumber } from './format-number.ts'
import { boundedMemo } from './memo.ts'

/** How much of a date or time is spelled out, or any options of `Intl.DateTimeFormat`. */
export type DateStyle = 'short' | 'medium' | 'long' | 'full' | Intl.DateTimeFormatOptions

interface WithChoices {
  readonly kind: { readonly limits: { readonly choices?: readonly { value: string; label: string }[] } }
}

const DAY = 86_400_000
const DATE = /^\d{4}-\d\d-\d\d$/
const TIME = /^\d\d:\d\d(?::\d\d(?:\.\d+)?)?$/
const dateFormats = boundedMemo<Intl.DateTimeFormat>(300)
const relativeFormats = boundedMemo<Intl.RelativeTimeFormat>(100)

/** Numbers, money, dates and times as one visitor writes them. An empty value gives an empty text. */
export class Format {
  /** The language with the visitor's region, such as `en-GB`. */
  readonly locale: string
  readonly #timeZone: () => string
  readonly #clock: Clock
  readonly #translate: (text: string) => string

  /** @internal */
  constructor(locale: string, timeZone: () => string, clock: Clock, translate: (text: string) => string) {
    this.locale = locale
    this.#timeZone = timeZone
    this.#clock = clock
    this.#translate = translate
  }

  /**
   * The translated label of a `choice`, or those of `choices`, as its control shows them.
   *
   * @example ctx.format.choice(Ticket.fields.status, ticket.status) // In review
   */
  choice(field: WithChoices, value: string | readonly string[] | null | undefined): string {
    const labels = [value ?? []].flat().map((one) => {
      const label = field.kind.limits.choices?.find((choice) => choice.value === one)?.label
      return label === undefined ? one : this.#translate(label)
    })
    return labels.join(', ')
  }

  /** A decimal string keeps every digit, unless the options say otherwise. */
  number(value: Amount | null | undefined, options?: Intl.NumberFormatOptions): string {
    return isEmpty(value) ? '' : formatNumber(this.locale, value, options)
  }

  /** @example ctx.format.money('1234.50', 'EUR') // 1.234,50 € */
  money(value: Amount | null | undefined, currency: string, options?: Intl.NumberFormatOptions): string {
    return isEmpty(value) ? '' : formatMoney(this.locale, value, currency, options)
  }

  /** A day such as `'2027-01-31'`, which is the same everywhere, or the day of an instant in the visitor's zone. */
  date(value: string | Date | null | undefined, style: DateStyle = 'medium'): string {
    if (isEmpty(value)) return ''
    const options = typeof style === 'string' ? { dateStyle: style } : style
    if (typeof value !== 'string') return this.#show(value, options)
    return this.#show(startOfDay(value), { ...options, timeZone: 'UTC' })
  }

  /** A time of day such as `'09:30:00'`, or the time of an instant in the visitor's zone. */
  time(value: string | Date | null | undefined, style: DateStyle = 'short'): string {
    if (isEmpty(value)) return ''
    if (typeof value !== 'string') return this.#show(value, typeof style === 'string' ? { timeStyle: style } : style)
    const moment = new Date(TIME.test(value) ? `1970-01-01T${value}Z` : Number.NaN)
    if (Number.isNaN(moment.getTime())) throw unfit(value, "a time such as '09:30:00'")
    // The longer styles would name a zone, and a time of day has none.
    const options = typeof style === 'string' ? ({ timeStyle: style === 'short' ? style : 'medium' } as const) : style
    return this.#show(moment, { ...options, timeZone: 'UTC' })
  }

  /** An instant in the visitor's zone. */
  dateTime(value: Date | null | undefined, style: DateStyle = 'medium'): string {
    if (isEmpty(value)) return ''
    return this.#show(value, typeof style === 'string' ? { dateStyle: style, timeStyle: 'short' } : style)
  }

  /** How far an instant or a day is from now: "3 minutes ago", "tomorrow". Days are those of the visitor's calendar. */
  relative(value: string | Date | null | undefined, options?: Intl.RelativeTimeFormatOptions): string {
    if (isEmpty(value)) return ''
    const format = relativeFormats(
      this.locale + JSON.stringify(options),
      () => new Intl.RelativeTimeFormat(this.locale, { numeric: 'auto', ...options }),
    )
    const now = this.#clock.now()
    if (typeof value === 'string') return format.format(...daysApart(startOfDay(value), this.#dayOf(now)))
    const seconds = (checked(value).getTime() - now.getTime()) / 1000
    if (Math.abs(seconds) < 60) return format.format(Math.trunc(seconds), 'second')
    if (Math.abs(seconds) < 3600) return format.format(Math.trunc(seconds / 60), 'minute')
    if (Math.abs(seconds) < 86_400) return format.format(Math.trunc(seconds / 3600), 'hour')
    return format.format(...daysApart(this.#dayOf(value), this.#dayOf(now)))
  }

  #show(moment: Date, options: Intl.DateTimeFormatOptions): string {
    return dateFormat(this.locale, { ...options, timeZone: options.timeZone ?? this.#timeZone() }).format(
      checked(moment),
    )
  }

  /** The visitor's calendar day at an instant, as midnight in UTC. */
  #dayOf(moment: Date): Date {
    const written = dateFormat('en-US', { timeZone: this.#timeZone() }).format(moment)
    const [month = 1, day = 1, year = 1970] = written.split('/').map(Number)
    return new Date(new Date(0).setUTCFullYear(year, month - 1, day))
  }
}

function dateFormat(locale: string, options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
  return dateFormats(locale + JSON.stringify(options), () => new Intl.DateTimeFormat(locale, options))
}

/** "Last month" and "next year" name parts of the calendar, so they are counted on it. */
function daysApart(day: Date, today: Date): [number, Intl.RelativeTimeFormatUnit] {
  const days = Math.round((day.getTime() - today.getTime()) / DAY)
  const years = day.getUTCFullYear() - today.getUTCFullYear()
  const months = years * 12 + day.getUTCMonth() - today.getUTCMonth()
  if (Math.abs(days) <= 30) return [days, 'day']
  return Math.abs(months) < 12 ? [months, 'month'] : [years, 'year']
}

function startOfDay(day: string): Date {
  const moment = new Date(DATE.test(day) ? day : Number.NaN)
  if (moment.toJSON()?.startsWith(day)) return moment
  throw unfit(day, "a day such as '2027-01-31'")
}

function checked(moment: Date): Date {
  if (moment instanceof Date && !Number.isNaN(moment.getTime())) return moment
  throw unfit(moment, 'a valid Date')
}

function isEmpty(value: unknown): value is null | undefined {
  return value === null || value === undefined
}

function unfit(value: unknown, wanted: string): PurlinError {
  return new PurlinError('invalid_format', `"${String(value).slice(0, 100)}" cannot be shown as a date or time.`, {
    fix: `Give ${wanted}.`,
  })
}
