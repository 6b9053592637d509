import { formatNameOf, formatted } from '../../ui/value-format.ts'
import type { WorkContext } from '../../work/context.ts'
import type { ExportColumn } from '../document.ts'
import { plainText } from '../values.ts'
import type { Cell } from './cell.ts'
import { BUILT_IN, type NumberFormat } from './styles.ts'

/** A spreadsheet keeps no more digits than this. */
const KEPT_DIGITS = 15
const MOST_PLACES = 30
const PLACES_OF_A_FLOAT = 3
const SECONDS_A_DAY = 86_400

type Amount = number | bigint | string

/** Whether a spreadsheet would give a value back with every digit. A float claims no such exactness. */
export function fitsSpreadsheet(value: Amount): boolean {
  if (typeof value === 'number') return !Number.isSafeInteger(value) || Math.abs(value) < 10 ** KEPT_DIGITS
  const text = String(value)
  if (text.length <= KEPT_DIGITS) return true
  const digits = text.replace(/\D/g, '').replace(/^0+|0+$/g, '')
  return digits.length <= KEPT_DIGITS && Math.abs(Number(text)) < 10 ** KEPT_DIGITS
}

/** Text in a pattern, where every letter would otherwise mean something. */
function literal(text: string): string {
  return text && `"${text.slice(0, 40).replaceAll('"', '"\\""')}"`
}

/** What the viewer writes before and after an amount of money or of a unit. */
function affixesOf(ctx: WorkContext, column: ExportColumn): readonly [string, string] {
  if (!['money', 'unit'].includes(formatNameOf(column))) return ['', '']
  const [before = '', ...after] = formatted(ctx, { ...column, digits: 0 }, 7).split(ctx.format.number(7))
  return [before, after.join('7')]
}

function placesReader(column: ExportColumn): (value: Amount, text: string) => number {
  const { digits, currency } = column
  const format = formatNameOf(column)
  const placesIn = (text: string): number => (text.includes('.') ? text.length - text.indexOf('.') - 1 : 0)
  if (digits !== undefined) return () => digits
  if (format === 'percent') return () => 1
  if (format !== 'money')
    return (value, text) => Math.min(placesIn(text), typeof value === 'number' ? PLACES_OF_A_FLOAT : MOST_PLACES)
  const usual =
    new Intl.NumberFormat('en', { style: 'currency', currency }).resolvedOptions().maximumFractionDigits ?? 2
  return (value, text) => (typeof value === 'string' ? Math.max(usual, placesIn(text.replace(/0+$/, ''))) : usual)
}

/** Makes the cells of a column's numbers. The format only decides what is shown: the cell holds the whole value. */
export function numberCells(
  ctx: WorkContext,
  column: ExportColumn,
  styleOf: (format: NumberFormat) => number,
): (value: Amount) => Cell {
  const format = formatNameOf(column)
  const isBare = column.bare || format === 'text'
  const [before, after] = affixesOf(ctx, column)
  const placesOf = placesReader(column)
  const patterns: string[] = []
  function patternWith(places: number): string {
    const digits = `#,##0${places > 0 ? '.' : ''}${'0'.repeat(Math.min(places, MOST_PLACES))}`
    return literal(before) + digits + (format === 'percent' ? '%' : literal(after))
  }
  return (value) => {
    const text = plainText(value)
    const cell = (shown: NumberFormat, width: number, held = text): Cell => ({
      is: 'number',
      text: held,
      style: styleOf(shown),
      width,
    })
    // The general format would show a long whole number as 1.23E+11.
    if (isBare) return cell(/[.e]/.test(text) ? BUILT_IN.general : '0', text.length)
    const whole = Math.max(1, Math.floor(Math.log10(Math.abs(Number(value)))) + (format === 'percent' ? 4 : 1))
    if (format === 'duration')
      return cell(BUILT_IN.duration, Math.max(whole, 5) + 4, plainText(Number(value) / SECONDS_A_DAY))
    const places = placesOf(value, text)
    patterns[places] ??= patternWith(places)
    return cell(patterns[places], before.length + Math.ceil((whole * 4) / 3) + 1 + places + after.length)
  }
}
