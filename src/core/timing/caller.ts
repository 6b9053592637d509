import { fileURLToPath } from 'node:url'

const PURLIN = fileURLToPath(new URL('../..', import.meta.url))
const LOCATION = /^\s+at (?:async )?(?:.+? \()?(.+?):(\d+):\d+\)?$/gm
const MACHINERY = /^(?:core|sql|model)\b|^http.(?:pipeline|profiling|send)|^view\b/
const MOST_CALLS = 60

/** The innermost line of the application that led here or, failing that, of one of Purlin's features. */
export function findCaller(): string | undefined {
  const usual = Error.stackTraceLimit
  Error.stackTraceLimit = MOST_CALLS
  const { stack = '' } = new Error()
  Error.stackTraceLimit = usual
  const places = [...stack.matchAll(LOCATION)]
    .map(([, file = '', line]) => `${file.startsWith('file:') ? fileURLToPath(file) : file}:${line}`)
    .filter((place) => !place.startsWith('node:'))
  const purlins = (place: string) => (place.startsWith(PURLIN) ? place.slice(PURLIN.length) : undefined)
  const own = places.find((place) => purlins(place) === undefined && !place.includes('node_modules'))
  const feature = places.flatMap((place) => purlins(place) ?? []).find((place) => !MACHINERY.test(place))
  return own ?? (feature && `purlin/${feature}`)
}
