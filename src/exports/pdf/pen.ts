import type { Anchor } from '../../charts/shapes.ts'
import { RIGHT_TO_LEFT } from './face.ts'
import type { Line } from './typesetter.ts'

/** The light theme of the pages. */
export const COLOURS = {
  ink: '#1d1c1a',
  soft: '#5c5a54',
  edge: '#8d8b84',
  line: '#e4e3de',
  sunken: '#efeeea',
  surface: '#ffffff',
  rest: '#b9b7b0',
} as const

const BEFORE: Readonly<Record<Anchor, number>> = { start: 0, middle: 0.5, end: 1 }
/** From the middle of a line of text down to its baseline, at a size of 1. */
const BASELINE = 0.35

/** Draws on the current page. `x` is measured from the side on which the reader's lines begin. */
export class Pen {
  readonly pdf: PDFKit.PDFDocument
  readonly mirrored: boolean

  constructor(pdf: PDFKit.PDFDocument, mirrored: boolean) {
    this.pdf = pdf
    this.mirrored = mirrored
  }

  /** The distance from the left edge of the page to a box. */
  left(x: number, width = 0): number {
    return this.mirrored ? this.pdf.page.width - x - width : x
  }

  box(x: number, y: number, width: number, height: number, colour: string): void {
    this.pdf.rect(this.left(x, width), y, width, height).fill(colour)
  }

  /** `y` is the middle of the line. */
  write({ runs, size, width }: Line, x: number, y: number, anchor: Anchor, colour: string): void {
    let left = this.left(x - BEFORE[anchor] * width, width)
    for (const run of runs) {
      // pdfkit takes a font that fontkit has opened, though its types do not say so.
      this.pdf.font(run.face.embeddable as unknown as Buffer, size).fillColor(colour)
      this.pdf.text(run.text, left, y + BASELINE * size, {
        lineBreak: false,
        baseline: 'alphabetic',
        features: run.backwards ? [RIGHT_TO_LEFT] : [],
      })
      left += run.width
    }
  }
}
