import { distance } from 'fastest-levenshtein'

const MOST_LISTED = 12
const LONGEST_COMPARED = 100

/** The known name that a misspelt one most likely meant. */
export function nearestName(name: string, known: Iterable<string>): string | undefined {
  if (name.length > LONGEST_COMPARED) return undefined
  let nearest: string | undefined
  let least = Math.max(2, Math.floor(name.length / 3)) + 1
  for (const candidate of known) {
    const edits = distance(name.toLowerCase(), candidate.toLowerCase())
    if (edits < least && edits < candidate.length) {
      nearest = candidate
      least = edits
    }
  }
  return nearest
}

/** The sentence that ends an "unknown name" error: the near name, or else the choices. */
export function suggest(name: string, known: Iterable<string>): string | undefined {
  const names = [...known]
  const nearest = nearestName(name, names)
  if (nearest !== undefined) return `Did you mean "${nearest}"?`
  if (names.length === 0) return undefined
  return `Choose from: ${names.slice(0, MOST_LISTED).join(', ')}${names.length > MOST_LISTED ? ', …' : '.'}`
}
