import { readFile } from 'node:fs/promises'
import { create, type Font, type Glyph, type GlyphPosition } from 'fontkit'
import { PurlinError } from '../../core/errors.ts'
import { boundedMemo } from '../../i18n/memo.ts'

interface Shaped {
  readonly glyphs: readonly Glyph[]
  readonly positions: readonly GlyphPosition[]
}

/** Scripts with one glyph to a character. Setting them without the font's shaping rules is many times faster. */
const UNSHAPED = /^[ -\u02ff\u0370-\u0482\u048a-\u052f\u1e00-\u1fff\u2010-\u205e\u20a0-\u20cf\u4e00-\u9fff]*$/
/** pdfkit passes a font nothing but features, so this one stands for the direction. */
export const RIGHT_TO_LEFT = 'rtla'

/** A font file, for one document: fontkit's glyphs remember the characters that they were first asked for by. */
export class Face {
  /** The font as pdfkit takes it, which sets text just as it is measured here. */
  readonly embeddable: Font
  readonly #font: Font
  readonly #glyphs = new Map<string, Glyph | undefined>()
  readonly #words = boundedMemo<Shaped>(5000)

  constructor(font: Font) {
    this.#font = font
    const layout = (text: string, features: string[] = []) => {
      const { glyphs, positions } = this.#shaped(text, features.includes(RIGHT_TO_LEFT))
      // pdfkit scales the positions in place.
      const copies = positions.map(({ xAdvance, yAdvance, xOffset, yOffset }) => ({
        xAdvance,
        yAdvance,
        xOffset,
        yOffset,
      }))
      return { glyphs, positions: copies, advanceWidth: 0 }
    }
    this.embeddable = new Proxy(font, {
      get(target, name) {
        const value = name === 'layout' ? layout : Reflect.get(target, name)
        return typeof value === 'function' ? value.bind(target) : value
      },
    })
  }

  has(text: string): boolean {
    for (const character of text) if (!this.#glyphOf(character)) return false
    return true
  }

  /** At a size of 1. */
  widthOf(text: string, backwards: boolean): number {
    let units = 0
    if (UNSHAPED.test(text)) for (const character of text) units += this.#glyphOf(character)?.advanceWidth ?? 0
    else for (const { xAdvance } of this.#shaped(text, backwards).positions) units += xAdvance
    return units / this.#font.unitsPerEm
  }

  #glyphOf(character: string): Glyph | undefined {
    if (!this.#glyphs.has(character)) {
      const code = character.codePointAt(0) ?? 0
      this.#glyphs.set(
        character,
        this.#font.hasGlyphForCodePoint(code) ? this.#font.glyphForCodePoint(code) : undefined,
      )
    }
    return this.#glyphs.get(character)
  }

  /** Glyphs from left to right. */
  #shaped(text: string, backwards: boolean): Shaped {
    if (UNSHAPED.test(text)) {
      const glyphs = [...text].map((character) => this.#glyphOf(character) ?? this.#font.getGlyph(0))
      if (backwards) glyphs.reverse()
      return {
        glyphs,
        positions: glyphs.map(({ advanceWidth }) => ({ xAdvance: advanceWidth, yAdvance: 0, xOffset: 0, yOffset: 0 })),
      }
    }
    const words = text
      .split(/( )/)
      .map((word) => (UNSHAPED.test(word) ? this.#shaped(word, backwards) : this.#word(word, backwards)))
    if (backwards) words.reverse()
    return { glyphs: words.flatMap(({ glyphs }) => glyphs), positions: words.flatMap(({ positions }) => positions) }
  }

  #word(word: string, backwards: boolean): Shaped {
    return this.#words(`${Number(backwards)}${word}`, () => {
      const { glyphs, positions } = this.#font.layout(word, [], undefined, undefined, backwards ? 'rtl' : 'ltr')
      // A reader turns right-to-left text round to copy it, and with it the letters of a ligature.
      const turned = ({ id, advanceWidth, codePoints }: Glyph) =>
        ({ id, advanceWidth, codePoints: codePoints.toReversed() }) as Glyph
      return { glyphs: backwards ? glyphs.map(turned) : glyphs, positions }
    })
  }
}

/** Of a collection, the first font. */
export async function openFace(path: string): Promise<Face> {
  try {
    const opened = create(await readFile(path))
    const font = 'fonts' in opened ? opened.fonts[0] : opened
    if (!font) throw new Error('It holds no font.')
    // A font without outlines would otherwise fail when it is embedded, at the end of the download.
    font.createSubset().encode()
    return new Face(font)
  } catch (cause) {
    throw new PurlinError('invalid_font', `The font ${path} cannot be used.`, {
      fix: 'In pdf.fonts and pdf.boldFonts, give TTF, OTF or TTC files, relative to the application.',
      cause,
    })
  }
}
