import type { Language } from '../i18n/languages.ts'
import type { HasDb } from '../work/context.ts'
import { hostOf, originOf, visitorOf } from '../work/host.ts'

/** Whoever imports a file, as far as that decides how it is read. */
export interface Reader {
  /** The app's languages, theirs first. */
  readonly languages: readonly [Language, ...Language[]]
  readonly timeZone: string
}

export async function readerOf(holder: HasDb, timeZone?: string): Promise<Reader> {
  const [host, origin, user] = [hostOf(holder), originOf(holder), await visitorOf(holder)]
  const { languages } = host
  const own = languages.closest(origin?.locale ?? user?.language) ?? languages.default
  const others = languages.tags.flatMap((tag) => (tag === own.locale ? [] : (languages.closest(tag) ?? [])))
  return { languages: [own, ...others], timeZone: timeZone ?? origin?.timeZone ?? user?.timeZone ?? host.timeZone }
}

/** A name without its case, spacing, punctuation and accents. */
export function loosely(name: string): string {
  return name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}\p{M}]|[\u0300-\u036f]/gu, '')
}

/** Finds a thing by the first way of naming that knows the text. A text that this way gives to two finds nothing. */
export function finder<T>(
  things: readonly T[],
  ways: readonly (readonly [spell: (text: string) => string, namesOf: (thing: T) => readonly string[]])[],
): (text: string) => T | undefined {
  const indexes = ways.map(([spell, namesOf]) => {
    const index = new Map<string, T | undefined>()
    for (const thing of things) {
      for (const name of new Set(namesOf(thing).map(spell)))
        if (name) index.set(name, index.has(name) ? undefined : thing)
    }
    return { spell, index }
  })
  return (text) => {
    const way = indexes.find(({ spell, index }) => index.has(spell(text)))
    return way?.index.get(way.spell(text))
  }
}
