import { message } from '../../core/message.ts'
import { momentsAt } from '../../core/time-zone.ts'
import { Refusal, refuse } from '../../fields/kind.ts'
import { boundedMemo } from '../../i18n/memo.ts'
import { readDate, readTime } from '../../i18n/read-date.ts'
import { plainCharacters } from '../../i18n/read-number.ts'
import type { DateOrder } from '../options.ts'
import type { Reader } from '../reader.ts'
import { Doubt } from './doubt.ts'

const CLOCK =
  /(?:T|,? )(\d{1,2}[:h]\d\d(?::\d\d)?)(?:(?<=:\d\d:\d\d)[.,](\d{1,9}))?( ?[ap]\.? ?m\.?| uhr)? ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$/i
const YEAR_LAST = /^(\d{1,2})([./ -]) ?(\d{1,2})[./ -] ?(\d{4}|\d\d)\.?$/
const SHORT_YEAR = /^(\D*\d{1,2}\D+(?:\d{1,2}\D+)?)(\d\d)$/

/** Which comes first in a date like 31/01/2027, if only one order makes sense of it. */
export function orderShownBy(text: string): DateOrder | undefined {
  const [, first, , second] = YEAR_LAST.exec(plainCharacters(text).replace(CLOCK, '')) ?? []
  const [isFirstDay, isSecondDay] = [Number(first) > 12, Number(second) > 12]
  return isFirstDay === isSecondDay ? undefined : isFirstDay ? 'dmy' : 'mdy'
}

export interface DateSpelling {
  readonly order: DateOrder | undefined
  readonly century: number | undefined
}

/** Reads the dates and instants of one column. */
export class DateReader {
  readonly #reader: Reader
  readonly #spelling: DateSpelling
  /** Month names and time zones are slow to look up, and a column repeats its days. */
  readonly #days = boundedMemo<string | Refusal>(5000)
  readonly #offsets = boundedMemo<number | undefined>(5000)

  constructor(reader: Reader, spelling: DateSpelling) {
    this.#reader = reader
    this.#spelling = spelling
  }

  /** A time is let through if it is midnight, as databases and spreadsheets write days. */
  date(text: string): string | Refusal {
    const { day, time } = this.#split(text)
    if (day instanceof Refusal || time === '00:00:00.000') return day
    return refuse('Enter a date without a time, like 2027-01-31.')
  }

  instant(text: string): Date | Refusal {
    const { day, time, zone } = this.#split(text)
    if (day instanceof Refusal) return day
    if (!time) return refuse('Enter a date and a time, like 2027-01-31 09:30.')
    const clock = `${day}T${time}`
    if (zone)
      return new Date(clock + (/\d/.test(zone) ? `${zone.slice(0, 3)}:${zone.slice(3).replace(':', '') || '00'}` : 'Z'))
    const offset = this.#offsets(day, () => this.#offsetAllDay(day))
    if (offset !== undefined) return new Date(Date.parse(`${clock}Z`) + offset)

    const { timeZone } = this.#reader
    const [moment, ...others] = momentsAt(clock, timeZone)
    if (!moment) return refuse('The clocks in {timeZone} skip this time. Enter another.', { timeZone })
    const twice = message('The clocks in {timeZone} show this time twice. Add its offset, like +01:00.', { timeZone })
    return others.length === 0 ? moment : new Doubt(twice, { candidates: [moment, ...others] })
  }

  /** What turns the day's times into UTC, unless the clocks change on it. */
  #offsetAllDay(day: string): number | undefined {
    const [first, last] = [`${day}T00:00:00`, `${day}T23:59:59`].map((clock) => {
      const [moment, twin] = momentsAt(clock, this.#reader.timeZone)
      return moment && !twin ? moment.getTime() - Date.parse(`${clock}Z`) : undefined
    })
    return first === last ? first : undefined
  }

  #split(written: string): { day: string | Refusal; time: string | undefined; zone: string | undefined } {
    const text = plainCharacters(written)
    const match = CLOCK.exec(text)
    const [, clock = '00:00', fraction = '', half = '', zone] = match ?? []
    const date = text.slice(0, match?.index)
    const time = readTime(clock + half)
    return {
      day: this.#days(date, () => this.#day(date)),
      time: time && `${time}.${fraction.padEnd(3, '0').slice(0, 3)}`,
      zone,
    }
  }

  #day(written: string): string | Refusal {
    const { order, century } = this.#spelling
    const [, start, year] = SHORT_YEAR.exec(written) ?? []
    const text = year
      ? `${start}${(century ?? 2000) + Number(year)}`
      : written.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3')
    const [first, second] = this.#readings(text, order)
    if (!first) return refuse('Enter a date, like 2027-01-31.')
    if (year && !century)
      return new Doubt(message('This year has only two digits. Choose the century.'), { option: 'century' })
    if (!second) return first
    const problem = message('This could be {first} or {second}. Choose the order of day and month.', { first, second })
    return new Doubt(problem, { option: 'dateOrder' })
  }

  #readings(text: string, order: DateOrder | undefined): readonly string[] {
    const [, first, mark, second, year] = YEAR_LAST.exec(text) ?? []
    if (year && order)
      return readDate(order === 'dmy' ? `${year}-${second}-${first}` : `${year}-${first}-${second}`, 'en')
    // No country puts the month first and writes points.
    if (year) return readDate(text, 'en').slice(0, mark === '.' ? 1 : 2)
    return this.#reader.languages.map(({ locale }) => readDate(text, locale)).find(({ length }) => length > 0) ?? []
  }
}
