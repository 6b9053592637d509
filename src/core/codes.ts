import { randomInt } from 'node:crypto'
import { PurlinError } from './errors.ts'
import { refuseUnknownOptions } from './options.ts'

const LONGEST_CODE = 10_000
const UPPER = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ'
const LOWER = UPPER.toLowerCase()
const DIGITS = '0123456789'
const PLACES: Readonly<Record<string, string>> = { X: UPPER, x: LOWER, 9: DIGITS }
const LOOK_ALIKES = /[0Oo1IiLl2Zz5Ss8BUu]/g

/** What a code looks like: a `pattern`, or a `length` with an optional `alphabet`. */
export type CodeOptions = (
  | {
      /** `X` is a capital, `x` a small letter and `9` a digit. The rest stays; a backslash keeps a letter or digit. */
      readonly pattern: string
    }
  | {
      readonly length: number
      /** The characters to draw from. Default: the letters of both cases and the digits. */
      readonly alphabet?: string
    }
) & {
  /** Leaves out the characters that pass for others, such as 0 and O. Its own alphabet has no small letters. */
  readonly readable?: boolean
}

/** All the codes of one form. Each place has the characters that may stand there. */
export class CodeSpace {
  readonly #places: readonly (readonly string[])[]

  constructor(options: CodeOptions) {
    if (typeof options !== 'object' || options === null)
      throw invalidCode('needs a length or a pattern.', "Give { length: 20 } or { pattern: 'XXX9-XX99' }.")
    const known = 'pattern' in options ? ['pattern'] : ['length', 'alphabet']
    refuseUnknownOptions('A code', options, [...known, 'readable'])
    const usable = (characters: string) => (options.readable ? characters.replace(LOOK_ALIKES, '') : characters)
    if ('pattern' in options) {
      this.#places = patternPlaces(options.pattern, usable)
    } else {
      const { length, alphabet = UPPER + DIGITS + (options.readable ? '' : LOWER) } = options
      if (!Number.isInteger(length) || length < 1 || length > LONGEST_CODE)
        throw invalidCode(`cannot have the length ${length}.`, `Give a pattern, or a length from 1 to ${LONGEST_CODE}.`)
      this.#places = new Array(length).fill(alphabetOf(usable(writtenOut(alphabet))))
    }
  }

  /** How many codes there are. Beyond 2^53 it is only near. */
  get size(): number {
    return this.#places.reduce((size, place) => size * place.length, 1)
  }

  /** The most code points that a code can have. */
  get longest(): number {
    return this.#places.reduce((sum, place) => sum + place.reduce((most, one) => Math.max(most, [...one].length), 0), 0)
  }

  draw(): string {
    return this.#places.map((place) => place[randomInt(place.length)]).join('')
  }

  /** The code with this number, from 0 to below `size`. */
  at(index: number): string {
    let rest = index
    const characters = this.#places.map((place) => {
      const character = place[rest % place.length]
      rest = Math.floor(rest / place.length)
      return character
    })
    return characters.join('')
  }
}

/**
 * A random text that nobody can guess better than by chance. Every code of its form is equally likely.
 *
 * @example randomCode({ pattern: 'XXX9-XX99', readable: true })
 */
export function randomCode(options: CodeOptions): string {
  return new CodeSpace(options).draw()
}

function invalidCode(problem: string, fix: string): PurlinError {
  return new PurlinError('invalid_code', `A code ${problem}`, { fix })
}

/** As a reader counts them, so that a flag or an accented letter stays whole. */
function charactersOf(text: string): string[] {
  if (/^[ -~]*$/.test(text)) return [...text]
  return Array.from(new Intl.Segmenter().segment(text.normalize()), ({ segment }) => segment)
}

/** Taken character by character, `a-z` would give codes that are easy to guess, and a list would add its commas. */
function writtenOut(alphabet: string): string {
  if (typeof alphabet !== 'string') throw invalidCode('needs its alphabet as one text.', "Write it like 'ABCDEF'.")
  const [range] = /\p{Ll}-\p{Ll}|\p{Lu}-\p{Lu}|\d-\d/u.exec(alphabet) ?? []
  if (range === undefined) return alphabet
  throw invalidCode(`cannot have the range "${range}" in its alphabet.`, 'List every character, and a hyphen last.')
}

function alphabetOf(text: string): string[] {
  // A character that is there twice would come up twice as often.
  const characters = [...new Set(charactersOf(text))]
  if (characters.length > 1) return characters
  throw invalidCode('needs an alphabet of two or more characters.', 'Add some.')
}

function patternPlaces(pattern: string, usable: (characters: string) => string): string[][] {
  const places = Array.from(String(pattern).matchAll(/\\(.)|./gsu), ([mark, kept]) => {
    const characters = PLACES[mark]
    if (characters) return [...usable(characters)]
    if (!/^[\p{L}\p{N}\\]$/u.test(mark)) return [kept ?? mark]
    const fix = `Use X for a capital, x for a small letter and 9 for a digit. To keep it, write \\${mark}.`
    throw invalidCode(`cannot have "${mark}" in its pattern.`, fix)
  })
  if (places.length <= LONGEST_CODE && places.some((place) => place.length > 1)) return places
  throw invalidCode(`needs a pattern with an X, x or 9, of at most ${LONGEST_CODE} characters.`, 'Try XXX9-XX99.')
}
