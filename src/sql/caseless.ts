import type { CaselessPattern } from './grammar.ts'

const LAST_CASED_CODE_POINT = 0x1e943

let families: Map<string, string[]> | undefined

/** Lower case one character at a time, so that no character depends on its neighbours or becomes two. */
export function simpleLowerCase(text: string): string {
  return text.replaceAll('Σ', 'σ').replaceAll('İ', 'i').toLowerCase()
}

/** Going through upper case first unites forms such as σ and ς. */
function fold(character: string): string {
  const upper = character.toUpperCase()
  return simpleLowerCase([...upper].length === 1 ? upper : character)
}

function listFamilies(): Map<string, string[]> {
  const byFold = new Map<string, string[]>()
  for (let codePoint = 0; codePoint <= LAST_CASED_CODE_POINT; codePoint++) {
    const character = String.fromCodePoint(codePoint)
    if (!/\p{Changes_When_Casemapped}/u.test(character)) continue
    const folded = fold(character)
    byFold.set(folded, [...(byFold.get(folded) ?? []), character])
  }
  return byFold
}

/**
 * The databases' own ideas of case differ from one another and with their settings. Spelling out every form of every
 * letter leaves them nothing to decide.
 */
export function caselessPattern(text: string, atStart: boolean, atEnd: boolean): CaselessPattern {
  families ??= listFamilies()
  const known = families
  return { characters: [...text].map((character) => known.get(fold(character)) ?? [character]), atStart, atEnd }
}

/** The pattern as a regular expression. `end` is the database's spelling of the very end of the text. */
export function toRegularExpression({ characters, atStart, atEnd }: CaselessPattern, end: string): string {
  const parts = characters.map((forms) =>
    forms.length > 1 ? `[${forms.join('')}]` : forms.join('').replace(/[\\^$.*+?()[\]{}|#\s]/, '\\$&'),
  )
  return (atStart ? '^' : '') + parts.join('') + (atEnd ? end : '')
}
