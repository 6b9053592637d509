import { type Canvas, TEXT_SIZE } from './shapes.ts'

const graphemes = new Intl.Segmenter()
/** No label has room for more. */
const MOST_CHARACTERS = 200
const WIDTHS: readonly (readonly [RegExp, number])[] = [
  [/[\p{M}\p{Cf}]/u, 0],
  [/[\sijlI.,:;'|!]/, 0.31],
  [/[frt()/-]/, 0.42],
  [/[mwMW%@…жмшщюЖМШЩЮ]/, 0.98],
  [/[\u1100-\u11ff\u2e80-\ud7ff\uff00-\uff60\p{Extended_Pictographic}]/u, 1.1],
  [/\p{Lu}/u, 0.72],
]

/** The server does not know the browser's font, so this errs on the wide side. */
export function estimatedWidth(text: string): number {
  let ems = 0
  for (const character of text) ems += WIDTHS.find(([kind]) => kind.test(character))?.[1] ?? 0.63
  return ems * TEXT_SIZE
}

const oneLine = (text: string): string =>
  text
    .slice(0, MOST_CHARACTERS * 4)
    .replace(/[ \t\r\n]+/g, ' ')
    .trim()

/** The text, or as much of it as fits before an ellipsis. */
export function shortened(canvas: Pick<Canvas, 'widthOf'>, whole: string, room: number): string {
  const text = oneLine(whole)
  if (canvas.widthOf(text) <= room) return text
  let kept = ''
  for (const { segment } of graphemes.segment(text.slice(0, MOST_CHARACTERS))) {
    if (canvas.widthOf(`${kept}${segment}…`) > room) break
    kept += segment
  }
  return `${kept.trimEnd()}…`
}

/** One line, or two that are broken at a space. What is still too long is shortened. */
export function twoLines(canvas: Canvas, text: string, room: number): string[] {
  const words = oneLine(text).split(' ')
  let taken = 1
  while (taken < words.length && canvas.widthOf(words.slice(0, taken + 1).join(' ')) <= room) taken++
  const lines = [words.slice(0, taken).join(' '), words.slice(taken).join(' ')]
  return lines.filter(Boolean).map((line) => shortened(canvas, line, room))
}

export function widest(canvas: Canvas, texts: readonly string[]): number {
  return texts.reduce((most, text) => Math.max(most, canvas.widthOf(oneLine(text))), 0)
}
