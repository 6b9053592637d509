import type { WorkContext } from '../../work/context.ts'
import { COLOURS, type Pen } from './pen.ts'
import type { Style, Typesetter } from './typesetter.ts'

/** What is to be drawn on one page. Pages are laid out once to count them, and again to draw them. */
export type Page = readonly ((pen: Pen) => void)[]

/** A part of the layout, which gives each page as it fills it. */
export type Pages = Generator<Page, void>

export const MARGIN = 40
export const LEADING = 1.35
export const HEADING = { size: 11, bold: true }
const FOOT = 52
const MOST_HEADING_LINES = 4

/** Fills pages from the top down. */
export class Flow {
  readonly ctx: WorkContext
  readonly type: Typesetter
  /** Within the margins. */
  readonly width: number
  readonly height: number
  #used = 0
  #marks: Page[number][] = []

  constructor(ctx: WorkContext, type: Typesetter, [width, height]: readonly [number, number]) {
    this.ctx = ctx
    this.type = type
    this.width = width - 2 * MARGIN
    this.height = height - MARGIN - FOOT
  }

  /** The height that is left on this page. */
  get room(): number {
    return this.height - this.#used
  }

  /** Takes the next strip of the page. `draw` is given its top. */
  place(height: number, draw: (pen: Pen, y: number) => void): void {
    const y = MARGIN + this.#used
    this.#marks.push((pen) => draw(pen, y))
    this.#used += height
  }

  /** Leaves a gap, unless at the top of a page. */
  skip(height: number): void {
    if (this.#used > 0) this.#used += height
  }

  /** Ends the page and gives it. */
  turn(): Page {
    const page = this.#marks
    this.#marks = []
    this.#used = 0
    return page
  }

  *need(height: number): Pages {
    if (height > this.room && this.#used > 0) yield this.turn()
  }

  *paragraph(text: string, style: Style, colour: string = COLOURS.ink): Pages {
    const height = style.size * LEADING
    for (const line of this.type.lines(text, style, this.width)) {
      yield* this.need(height)
      this.place(height, (pen, y) => pen.write(line, MARGIN, y + height / 2, 'start', colour))
    }
  }

  /** It stays on one page with the first `following` points of what it heads. */
  *heading(text: string, following: number): Pages {
    const lines = text ? Math.min(this.type.lines(text, HEADING, this.width).length, MOST_HEADING_LINES) : 0
    this.skip(18)
    yield* this.need(lines * HEADING.size * LEADING + 6 + following)
    if (text) {
      yield* this.paragraph(text, HEADING)
      this.skip(6)
    }
    yield* this.need(following)
  }
}
