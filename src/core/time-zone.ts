const DAY = 86_400_000
const ZONE_NAME = /^[a-z][\w+/-]{0,63}$/i

/** By name in lower case, so it can hold no more than the zones that exist. */
const formats = new Map<string, Intl.DateTimeFormat>()

/** Node still lists these cities under names that they have given up. */
// biome-ignore format: a list of words
const RENAMED: Readonly<Record<string, string>> = {
  Asmera: 'Asmara', Calcutta: 'Kolkata', Faeroe: 'Faroe', Godthab: 'Nuuk', Katmandu: 'Kathmandu', Kiev: 'Kyiv',
  Rangoon: 'Yangon', Saigon: 'Ho_Chi_Minh',
}

function formatIn(timeZone: string): Intl.DateTimeFormat {
  const key = timeZone.toLowerCase()
  const format = formats.get(key) ?? new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' })
  formats.set(key, format)
  return format
}

/** A zone's name in its proper letter case, or nothing if there is no such zone. */
export function canonicalZone(name: string): string | undefined {
  try {
    const resolved = ZONE_NAME.test(name) ? formatIn(name).resolvedOptions().timeZone : undefined
    return (
      resolved && ([resolved, presentName(resolved)].find((one) => one.toLowerCase() === name.toLowerCase()) ?? name)
    )
  } catch {
    return undefined
  }
}

function presentName(zone: string): string {
  return zone.replace(/\w+$/, (city) => RENAMED[city] ?? city)
}

export function allZones(): string[] {
  return [...new Set(['UTC', ...Intl.supportedValuesOf('timeZone').map(presentName).sort()])]
}

/** How many seconds east of UTC a zone is at a moment, by the same rules that `Intl` shows times by. */
export function offsetAt(timeZone: string, moment: number): number {
  const [, sign = '+', hours = 0, minutes = 0, seconds = 0] =
    /GMT(\D)(\d+):(\d+)(?::(\d+))?/.exec(formatIn(timeZone).format(moment)) ?? []
  return (sign === '+' ? 1 : -1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds))
}

/** What the clocks in a zone show at a moment, such as `2027-01-31T09:30:00`. */
export function wallClock(moment: Date, timeZone: string): string {
  return new Date(moment.getTime() + offsetAt(timeZone, moment.getTime()) * 1000).toISOString().slice(0, 19)
}

/** The moments at which a zone's clocks show this: none while they jump ahead, and two when they go back. */
export function momentsAt(clock: string, timeZone: string): Date[] {
  const asUtc = Date.parse(`${clock}Z`)
  const offsets = new Set([asUtc - DAY, asUtc + DAY].map((near) => offsetAt(timeZone, near)))
  return [...offsets]
    .filter((offset) => offsetAt(timeZone, asUtc - offset * 1000) === offset)
    .map((offset) => new Date(asUtc - offset * 1000))
}

/** The first moment in a zone of a day such as `2027-01-31`, or of one `later` days after it. */
export function startOfDayIn(timeZone: string, day: string, later = 0): Date {
  const midnight = Date.parse(day) + later * DAY
  // Clocks may skip midnight, and Samoa's once skipped a whole day.
  for (let clock = midnight; ; clock += DAY / 48) {
    const [first] = momentsAt(new Date(clock).toISOString().slice(0, -5), timeZone).sort((a, b) => +a - +b)
    if (first) return first
  }
}
