import { NOT_IN_XML, xmlText } from '../markup.ts'

export interface Cell {
  readonly is: 'text' | 'number' | 'boolean'
  readonly text: string
  readonly style: number
  /** About how many characters it takes to show. A text is measured later, and only if it has to be. */
  readonly width?: number
}

/** What XML cannot hold is written like `_x0007_`, and so is the first `_` of what would only look like that. */
const NEEDS_CODE = new RegExp(`${NOT_IN_XML.source}|_(?=x[\\da-fA-F]{1,4}(?:_|${NOT_IN_XML.source}))`, 'gu')
/** These take the room of two letters. */
const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\uFF01-\uFF60]/gu

export function coded(text: string): string {
  return text.replace(NEEDS_CODE, (found) => `_x${found.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`)
}

export function textWidth(text: string): number {
  const [line = ''] = text.slice(0, 200).split('\n', 1)
  return line.length + (line.match(WIDE)?.length ?? 0)
}

/** A text stands in its cell, since a table of shared ones would have to be kept in memory. */
export function cellXml(address: string, { is, text, style }: Cell): string {
  const start = `<c r="${address}" s="${style}"`
  if (is === 'text') return `${start} t="inlineStr"><is><t xml:space="preserve">${xmlText(coded(text))}</t></is></c>`
  return `${start}${is === 'boolean' ? ' t="b"' : ''}><v>${text}</v></c>`
}
