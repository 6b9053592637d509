import { type FormatName, formatNameOf, isNumeric } from '../../ui/value-format.ts'
import type { WorkContext } from '../../work/context.ts'
import type { ExportColumn } from '../document.ts'
import { type LocalTime, localText } from '../local-time.ts'
import { DECIMAL, ISO_DAY, plainText, valueReader } from '../values.ts'
import type { Cell } from './cell.ts'
import { fitsSpreadsheet, numberCells } from './numbers.ts'
import { type Alignment, BUILT_IN, type NumberFormat, type Styles } from './styles.ts'

const DAY = 86_400_000
const DAYS_BEFORE_1970 = 25_569
/** Excel has no days before 1900, and counts its first two months unlike other spreadsheets. */
const [FIRST_DAY, END_OF_DAYS] = [Date.UTC(1900, 2, 1), Date.UTC(10_000, 0, 1)]
const TIME = /^\d\d:\d\d(?::\d\d(?:\.\d+)?)?$/

/** How each part of a date is shown, and what makes a whole day of it. */
const DATES: Partial<Record<FormatName, { readonly shown: NumberFormat; readonly rest: string }>> = {
  date: { shown: BUILT_IN.date, rest: '' },
  month: { shown: 'mmm yyyy', rest: '-01' },
  year: { shown: 'yyyy', rest: '-01-01' },
}

export interface SheetColumn {
  readonly header: Cell
  /** Undefined for an empty cell. */
  cellOf(value: unknown): Cell | undefined
}

function alignmentOf({ align }: ExportColumn, { direction }: WorkContext): Alignment {
  if (align === undefined || align === 'center') return align
  return (align === 'start') === (direction === 'ltr') ? 'left' : 'right'
}

/** Whatever a spreadsheet would change as a number or a date, it gets as text. */
export function sheetColumn(
  ctx: WorkContext,
  column: ExportColumn,
  styles: Styles,
  localTime: (moment: Date) => LocalTime,
): SheetColumn {
  const format = formatNameOf(column)
  const holdsNumbers = isNumeric(column)
  const alignment = alignmentOf(column, ctx) ?? (holdsNumbers ? 'right' : format === 'text' ? undefined : 'left')
  const known = new Map<NumberFormat, number>()
  function styleOf(shown: NumberFormat): number {
    const style = known.get(shown) ?? styles.of(shown, alignment)
    known.set(shown, style)
    return style
  }
  const read = valueReader(column, localTime)
  const numberCell = numberCells(ctx, column, styleOf)
  // With this format, a text such as "=1+1" stays one even after it is edited.
  const textCell = (text: string): Cell => ({ is: 'text', text, style: styleOf(BUILT_IN.text) })
  const daysCell = (days: number, shown: NumberFormat, width: number): Cell => ({
    is: 'number',
    text: plainText(days),
    style: styleOf(shown),
    width,
  })
  const dateCell = (time: number, shown: NumberFormat, width: number): Cell | undefined =>
    time >= FIRST_DAY && time < END_OF_DAYS ? daysCell(time / DAY + DAYS_BEFORE_1970, shown, width) : undefined

  function typedText(text: string): Cell | undefined {
    if (holdsNumbers) return DECIMAL.test(text) && fitsSpreadsheet(text) ? numberCell(text) : undefined
    const date = DATES[format]
    if (date) return ISO_DAY.test(text + date.rest) ? dateCell(startOf(text + date.rest), date.shown, 10) : undefined
    const time = format === 'time' && TIME.test(text) ? Date.parse(`1970-01-01T${text}Z`) : Number.NaN
    return Number.isNaN(time) ? undefined : daysCell(time / DAY, BUILT_IN.time, 11)
  }

  function cellOf(given: unknown): Cell | undefined {
    const value = read(given)
    if (value === null || value === '') return undefined
    if (typeof value === 'string') return typedText(value) ?? textCell(value)
    if (typeof value === 'boolean')
      return { is: 'boolean', text: value ? '1' : '0', style: styleOf(BUILT_IN.general), width: 7 }
    if (value instanceof Date) {
      const local = localTime(value)
      return (!local.isRepeated && dateCell(local.shown, BUILT_IN.dateTime, 18)) || textCell(localText(value, local))
    }
    const isNumber = typeof value === 'bigint' || (typeof value === 'number' && Number.isFinite(value))
    return isNumber && fitsSpreadsheet(value) ? numberCell(value) : textCell(plainText(value))
  }

  return { header: { is: 'text', text: column.label, style: styles.of(BUILT_IN.text, alignment, true) }, cellOf }
}

/** NaN for a day that there is not, which `Date` would move into the next month. */
function startOf(day: string): number {
  const moment = new Date(day)
  return moment.getUTCDate() === Number(day.slice(8)) ? moment.getTime() : Number.NaN
}
