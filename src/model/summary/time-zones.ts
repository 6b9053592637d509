import { canonicalZone, offsetAt as offsetInZone } from '../../core/time-zone.ts'
import { invalidQuery } from '../query/condition.ts'

const DAY = 86_400_000
const STEP = 5 * DAY
const MOST_REMEMBERED = 2000

/** From this moment on, local time is this many seconds east of UTC. */
export interface Offset {
  readonly from: number
  readonly seconds: number
}

const remembered = new Map<string, readonly Offset[]>()

/** Tells a zone's offset at any moment, from the same rules that `Intl` shows times by. */
export function offsetReader(timeZone: string): (moment: number) => number {
  if (canonicalZone(String(timeZone))) return (moment) => offsetInZone(timeZone, moment)
  throw invalidQuery(`"${String(timeZone).slice(0, 100)}" is not a time zone.`, 'Name one like Europe/Berlin.')
}

function offsetsOfYear(year: number, offsetAt: (moment: number) => number): Offset[] {
  const [start, end] = [year, year + 1].map((number) => new Date(0).setUTCFullYear(number)) as [number, number]
  const offsets = [{ from: start, seconds: offsetAt(start) }]
  for (let low = start; low < end - 1; ) {
    const { seconds } = offsets.at(-1) as Offset
    let high = Math.min(low + STEP, end - 1)
    if (offsetAt(high) !== seconds) {
      while (high - low > 1) {
        const middle = Math.floor((low + high) / 2)
        if (offsetAt(middle) === seconds) low = middle
        else high = middle
      }
      offsets.push({ from: high, seconds: offsetAt(high) })
    }
    low = high
  }
  return offsets
}

/** A zone's offsets during some UTC years, in order. */
export function offsetsIn(timeZone: string, years: readonly number[]): Offset[] {
  const offsetAt = offsetReader(timeZone)
  const all = years
    .toSorted((a, b) => a - b)
    .flatMap((year) => {
      const key = `${year} ${timeZone}`
      const offsets = remembered.get(key) ?? offsetsOfYear(year, offsetAt)
      if (remembered.size < MOST_REMEMBERED) remembered.set(key, offsets)
      return offsets
    })
  return all.filter(({ seconds }, at) => seconds !== all[at - 1]?.seconds)
}
