import type { TypedCell } from '../sheet.ts'
import { type Archive, damaged, unescaped } from './archive.ts'

/** What a cell's format makes of its number. A figure is the digits that it is filled to with zeros. */
export type NumberStyle = 'date' | 'time' | number

const DAY = 86_400_000
const DAYS_BEFORE_1970 = { 1900: 25_569, 1904: 24_107 }

/** The formats that have a number and no pattern. Those from 27 to 36 and from 50 on are East Asian and Thai. */
function builtInStyle(id: number): NumberStyle {
  const isIn = (...ranges: [number, number][]): boolean => ranges.some(([from, to]) => id >= from && id <= to)
  if (isIn([18, 21], [32, 33], [45, 47])) return 'time'
  return isIn([14, 22], [27, 36], [50, 58], [71, 81]) ? 'date' : 0
}

function styleOf(pattern: string): NumberStyle {
  // Without quoted text, escaped characters, colours and locales, but with the [h] of a duration.
  const bare = pattern.slice(0, 255).replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general/gi, '')
  if (/[dy]/i.test(bare)) return 'date'
  if (/[hs]/i.test(bare)) return 'time'
  if (/m/i.test(bare)) return 'date'
  return /^0+$/.test(pattern) ? pattern.length : 0
}

/** By the number that a cell gives as its style. */
export async function readStyles(archive: Archive, part: string): Promise<NumberStyle[]> {
  const custom = new Map<number, NumberStyle>()
  const styles: NumberStyle[] = []
  let list = ''
  await archive.read(part, {
    open(name, attributes) {
      if (['numFmts', 'cellXfs', 'cellStyleXfs', 'dxfs'].includes(name)) list = name
      const id = Number(attributes().numFmtId)
      if (list === 'numFmts' && name === 'numFmt') custom.set(id, styleOf(unescaped(attributes().formatCode)))
      if (list === 'cellXfs' && name === 'xf') styles.push(custom.get(id) ?? builtInStyle(id))
    },
  })
  return styles
}

/** A date keeps its time unless that is midnight. */
export function dateCell(iso: string): TypedCell {
  const text = iso.replace(/\.0+$/, '').replace(/(?<=\d)T00:00:00$/, '')
  return /^T?\d\d:/.test(text) ? { is: 'time', text: text.replace('T', '') } : { is: 'date', text }
}

export function numberCell(written: string, style: NumberStyle, epoch: 1900 | 1904): TypedCell {
  const number = Number(written)
  if (!Number.isFinite(number)) throw damaged()
  if (typeof style === 'number') return { is: 'number', text: String(number), digits: style }
  // Excel counts a 29 February 1900, which there never was.
  const days = epoch === 1900 && number >= 1 && number < 61 ? number + 1 : number
  // LibreOffice keeps 15 digits, which is to within half a millisecond.
  const moment = new Date(Math.round(days * DAY) - DAYS_BEFORE_1970[epoch] * DAY)
  const year = moment.getUTCFullYear()
  if (!(year >= 1 && year <= 9999) || (epoch === 1900 && Math.floor(number) === 60))
    return { is: 'number', text: String(number) }
  const iso = moment.toISOString().slice(0, -1)
  const isTime = number >= 0 && number < 1 && (style === 'time' || epoch === 1900)
  return dateCell(isTime ? iso.slice(10) : iso)
}
