import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import type { Bidi } from 'bidi-js'
import { LineBreaker } from 'linebreak'
import type { Direction } from '../../i18n/tags.ts'
import { type Face, openFace } from './face.ts'
import type { PdfSettings } from './settings.ts'

export interface Style {
  readonly size: number
  readonly bold?: boolean | undefined
}

/** Text in one font and one direction. */
export interface Run {
  readonly text: string
  readonly face: Face
  readonly backwards: boolean
  readonly width: number
}

export interface Line {
  /** From left to right. */
  readonly runs: readonly Run[]
  readonly size: number
  readonly width: number
}

const require = createRequire(import.meta.url)
const bidi = (require('bidi-js') as () => Bidi)()

const MAY_TURN =
  /[\u0590-\u08ff\u200f\u202b\u202e\u2067\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}]/u
/** The two joiners are left, since they change the shapes of letters. */
const UNSEEN = /(?![\u200c\u200d])\p{Default_Ignorable_Code_Point}/gu
const DISPENSABLE = /^[\u200c\u200d]$/
const LETTERS = /\P{M}\p{M}{0,30}|\p{M}/gu

function paragraphsOf(text: string): string[] {
  return text
    .normalize()
    .trimEnd()
    .split(/\r\n|[\n\v\f\r\x85\u2028\u2029]/)
    .map((paragraph) => paragraph.replace(/[\p{Cc}\u3000]/gu, ' ').replace(/\p{Cs}/gu, '\ufffd'))
}

/** Turns text into lines: it finds a font for each word, breaks the lines, and puts their parts in reading order. */
export class Typesetter {
  /** The characters so far that no font has. */
  readonly missing = new Set<string>()
  readonly #regular: readonly Face[]
  readonly #bold: readonly Face[]
  readonly #direction: Direction

  constructor(regular: readonly Face[], bold: readonly Face[], direction: Direction) {
    this.#regular = regular
    this.#bold = [...bold, ...regular]
    this.#direction = direction
  }

  /** Of its longest paragraph, unbroken. */
  widthOf(text: string, style: Style): number {
    return paragraphsOf(text).reduce((most, paragraph) => Math.max(most, this.#width(paragraph, style)), 0)
  }

  /** Each paragraph runs the way that its first letter does. */
  lines(text: string, style: Style, room = Infinity): Line[] {
    return paragraphsOf(text).flatMap((paragraph) => {
      const direction = /[\p{L}\p{Bidi_Control}]/u.test(paragraph) ? 'auto' : this.#direction
      const turns = direction === 'rtl' || MAY_TURN.test(paragraph)
      const order = turns ? bidi.getEmbeddingLevels(paragraph, direction) : undefined
      let start = 0
      return this.#broken(paragraph, style, room).map((piece) => {
        const line = piece.trimEnd()
        const levels = order?.levels.subarray(start, start + line.length)
        start += piece.length
        const runs = levels
          ? this.#reordered(line, levels, order?.paragraphs[0]?.level ?? 0, style)
          : this.#runs(line, false, style)
        return { runs, size: style.size, width: runs.reduce((sum, { width }) => sum + width, 0) }
      })
    })
  }

  #width(text: string, style: Style): number {
    return this.#runs(text, MAY_TURN.test(text), style).reduce((sum, { width }) => sum + width, 0)
  }

  /** Pieces that together are the whole paragraph. A word that is too long for a line is broken anywhere. */
  #broken(paragraph: string, style: Style, room: number): string[] {
    if (this.#width(paragraph, style) <= room) return [paragraph]
    const pieces: string[] = []
    let [piece, used] = ['', 0]
    const add = (part: string, needed: number): void => {
      if (piece && needed > 0 && used + needed > room) {
        pieces.push(piece)
        ;[piece, used] = ['', 0]
      }
      piece += part
      used += part.trimEnd() === part ? needed : this.#width(part, style)
    }
    for (const { substring: word } of new LineBreaker(paragraph)) {
      const needed = this.#width(word.trimEnd(), style)
      if (needed <= room) add(word, needed)
      else for (const [letter] of word.matchAll(LETTERS)) add(letter, this.#width(letter.trimEnd(), style))
    }
    return [...pieces, piece]
  }

  #reordered(line: string, levels: Uint8Array, level: number, style: Style): Run[] {
    const indexes = bidi.getReorderedIndices(line, { levels, paragraphs: [{ start: 0, end: line.length - 1, level }] })
    const stretches: { from: number; to: number }[] = []
    for (const index of indexes) {
      const last = stretches.at(-1)
      if (last && levels[index] === levels[last.from] && (index === last.from - 1 || index === last.to + 1))
        Object.assign(last, { from: Math.min(last.from, index), to: Math.max(last.to, index) })
      else stretches.push({ from: index, to: index })
    }
    return stretches.flatMap(({ from, to }) => {
      const text = line.slice(from, to + 1)
      if ((levels[from] ?? 0) % 2 === 0) return this.#runs(text, false, style)
      const mirrored = text.replace(/\p{Bidi_Mirrored}/gu, (sign) => bidi.getMirroredCharacter(sign) ?? sign)
      return this.#runs(mirrored, true, style).reverse()
    })
  }

  /** A word stays in one font if any has all of it, since letters join only within a font. */
  #runs(given: string, backwards: boolean, { size, bold }: Style): Run[] {
    const faces = bold ? this.#bold : this.#regular
    const parts: { text: string; face: Face }[] = []
    const add = (text: string): boolean => {
      const face = faces.find((one) => one.has(text))
      const last = parts.at(-1)
      if (face && last?.face === face) last.text += text
      else if (face && text) parts.push({ text, face })
      return face !== undefined
    }
    const shown = given.replace(UNSEEN, '')
    for (const word of faces[0]?.has(shown) ? [shown] : shown.split(/( )/)) {
      if (add(word)) continue
      for (const character of word) if (!add(character) && !DISPENSABLE.test(character)) this.missing.add(character)
    }
    return parts.map(({ text, face }) => ({ text, face, backwards, width: face.widthOf(text, backwards) * size }))
  }
}

/** With the built-in font first, and then those of the configuration. */
export async function typesetterFor(settings: PdfSettings, root: string, direction: Direction): Promise<Typesetter> {
  const opened = (builtIn: string, paths: readonly string[]): Promise<Face[]> =>
    Promise.all(
      [require.resolve(`dejavu-fonts-ttf/ttf/${builtIn}.ttf`), ...paths].map((path) => openFace(resolve(root, path))),
    )
  const [regular, bold] = await Promise.all([
    opened('DejaVuSansCondensed', settings.fonts),
    opened('DejaVuSansCondensed-Bold', settings.boldFonts),
  ])
  return new Typesetter(regular, bold, direction)
}
