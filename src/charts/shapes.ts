export const PALETTE_SIZE = 7

/** A place in the palette, or a part of the theme. `rest` is the grey of what the palette has no colour for. */
export type Paint = number | 'rest' | 'ink' | 'soft' | 'edge' | 'line' | 'surface'

export type Anchor = 'start' | 'middle' | 'end'

export interface TextShape {
  readonly kind: 'text'
  readonly text: string
  readonly x: number
  /** A distance from `x` that stays as it is when the drawing is stretched. */
  readonly dx?: number
  /** The middle of the line. */
  readonly y: number
  readonly anchor: Anchor
  readonly paint: Paint
  readonly size?: number
  readonly bold?: boolean
}

interface Placed {
  readonly x: number
  readonly y: number
}

export type Shape =
  | TextShape
  | { readonly kind: 'area'; readonly path: string; readonly paint: Paint; readonly opacity?: number }
  | { readonly kind: 'stroke'; readonly path: string; readonly paint: Paint; readonly width: number }
  | (Placed & { readonly kind: 'dot'; readonly radius: number; readonly paint: Paint })
  /** Its path is drawn around its place, and is never stretched. */
  | (Placed & { readonly kind: 'slice'; readonly path: string; readonly paint: Paint; readonly title: string })
  /** Unseen, but for the title that a pointer brings up. */
  | (Placed & { readonly kind: 'hover'; readonly width: number; readonly height: number; readonly title: string })

/** In CSS pixels. `x` runs the way that text does, so a right-to-left page mirrors it. */
export interface Drawing {
  readonly height: number
  readonly shapes: readonly Shape[]
}

/** The room for a drawing, and how wide text is there. */
export interface Canvas {
  readonly width: number
  /** What a chart that grows with its labels must stay within. */
  readonly mostHeight: number
  /** At `TEXT_SIZE`. */
  widthOf(text: string): number
}

export const TEXT_SIZE = 12
export const LINE_HEIGHT = 15

export const rounded = (length: number): number => Math.round(length * 100) / 100

export const point = (x: number, y: number): string => `${rounded(x)} ${rounded(y)}`
