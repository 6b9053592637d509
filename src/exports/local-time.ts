import { momentsAt, offsetAt } from '../core/time-zone.ts'
import { boundedMemo } from '../i18n/memo.ts'

const DAY = 86_400_000

/** What the clocks of a zone show at a moment. */
export interface LocalTime {
  /** In milliseconds, as if they showed UTC. */
  readonly shown: number
  /** Whether they show it at another moment too, because they were put back. */
  readonly isRepeated: boolean
}

/** Asking `Intl` for each of a million rows would take longer than all the rest, so it is asked once for a day. */
export function localTimes(timeZone: string): (moment: Date) => LocalTime {
  const offsets = boundedMemo<number>(20_000)
  const offsetOn = (day: number): number => offsets(String(day), () => offsetAt(timeZone, day * DAY))
  return (moment) => {
    const time = moment.getTime()
    const day = Math.floor(time / DAY)
    const offset = offsetOn(day - 1)
    if (offset === offsetOn(day + 2)) return { shown: time + offset * 1000, isRepeated: false }
    const shown = time + offsetAt(timeZone, time) * 1000
    return { shown, isRepeated: momentsAt(new Date(shown).toISOString().slice(0, -1), timeZone).length > 1 }
  }
}

/** Like `2027-01-31 09:30:00`, with any milliseconds, and with the offset where the time alone could mean two moments. */
export function localText(moment: Date, { shown, isRepeated }: LocalTime): string {
  const clock = (time: number): string =>
    new Date(time)
      .toISOString()
      .replace('T', ' ')
      .replace(/(\.000)?Z$/, '')
  const offset = shown - moment.getTime()
  const year = new Date(shown).getUTCFullYear()
  // ISO 8601 has four digits for a year, and none for the seconds that offsets had before there were time zones.
  if (year < 1 || year > 9999 || (isRepeated && offset % 60_000 !== 0)) return `${clock(moment.getTime())}Z`
  return clock(shown) + (isRepeated ? `${offset < 0 ? '-' : '+'}${clock(Math.abs(offset)).slice(11, 16)}` : '')
}
