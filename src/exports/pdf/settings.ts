import type { Host } from '../../work/host.ts'

/** Width and height, in points. */
export const PAPERS = {
  A3: [841.89, 1190.55],
  A4: [595.28, 841.89],
  A5: [419.53, 595.28],
  letter: [612, 792],
  legal: [612, 1008],
} as const

export type Paper = keyof typeof PAPERS

export interface PdfSettings {
  readonly paper: Paper
  readonly fonts: readonly string[]
  readonly boldFonts: readonly string[]
}

/** What a PDF needs of its app. */
export interface PdfHost extends Host {
  pdfSettingsOf(site: string | undefined): PdfSettings
}
