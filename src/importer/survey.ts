import { type Message, message } from '../core/message.ts'
import { isEmpty, type Sheet, type SheetRow, textOf, Unreadable } from '../tabular/sheet.ts'
import { orderShownBy } from './cells/dates.ts'
import { isNumberField, isShortened, isWholeField, numberReadings } from './cells/numbers.ts'
import type { Spelling } from './cells/values.ts'
import type { Mapped } from './mapping.ts'
import type { DateOrder, DecimalMark, ImportOptions } from './options.ts'
import { quoted } from './report.ts'

/** What the cells of one column give away about its spelling. */
interface Signs {
  readonly column: Mapped
  /** From cells that can be read in only one way. */
  readonly marks: Set<DecimalMark>
  readonly orders: Set<DateOrder>
  /** The marks in cells like `1,234`, which can be read in two, and in those of them that do not end in 000. */
  readonly doubtful: Set<DecimalMark>
  readonly uneven: Set<DecimalMark>
}

export interface Survey {
  readonly total: number
  /** The first cell of each column that has any. */
  readonly examples: readonly (string | undefined)[]
  readonly warnings: readonly Message[]
  spellingOf(column: Mapped): Spelling
}

const TOTAL = /^(?:(?:grand |sub-?)?totals?|sum|(?:gesamt)?summe|gesamt|somme|total général) ?:?$/i

const sole = <T>(found: ReadonlySet<T>): T | undefined => (found.size === 1 ? [...found][0] : undefined)

function note({ column, marks, orders, doubtful, uneven }: Signs, text: string): void {
  const { field } = column.target
  if (!isNumberField(field)) {
    const order = /^\s*\d{4}/.test(text) ? undefined : orderShownBy(text)
    if (order) orders.add(order)
    return
  }
  const { '.': point, ',': comma } = numberReadings(field, text.trim())
  if (point === comma) return
  if (!point || !comma) return void marks.add(point ? '.' : ',')
  const mark = point.includes('.') ? '.' : ','
  doubtful.add(mark)
  if (!point.endsWith('000')) uneven.add(mark)
}

/** Where no number in the file shows the decimal mark, the field may. */
function markByField({ column, doubtful, uneven }: Signs, separator: string | undefined): DecimalMark | undefined {
  const { field } = column.target
  const mark = sole(doubtful)
  const isLikelyPoint = mark === '.' && separator === ','
  // A whole number has no fraction, so the mark in 1,234 parts thousands. But 1.234 between commas may be a mistake.
  if (isWholeField(field)) return mark && uneven.has(mark) && !isLikelyPoint ? (mark === '.' ? ',' : '.') : undefined
  // This is how programs write three places, Purlin included.
  const hasThreePlaces = field.kind.column.type !== 'decimal' || field.kind.column.scale === 3
  return hasThreePlaces && isLikelyPoint ? '.' : undefined
}

/** Reads the whole file once before anything is written: to count it, and to learn how each column is spelt. */
export async function survey(
  sheet: Sheet,
  mapped: readonly Mapped[],
  options: ImportOptions,
  mostRows: number,
): Promise<Survey> {
  const all = mapped
    .filter(
      ({ target: { field, via } }) =>
        !via?.length && (isNumberField(field) || ['date', 'instant'].includes(field.kind.name)),
    )
    .filter(({ target }) => target.relation?.sort !== 'manyToMany')
    .map((column): Signs => ({ column, marks: new Set(), orders: new Set(), doubtful: new Set(), uneven: new Set() }))
  const examples: (string | undefined)[] = []
  const texts = mapped.filter(({ target }) => target.field.kind.column.type === 'text')
  const warnings: Message[] = []
  let total = 0
  let last: SheetRow | undefined
  for await (const row of sheet.rows()) {
    const { number, cells } = row
    last = row
    if (++total > mostRows)
      throw new Unreadable(message('A file can have at most {max} rows. Split it.', { max: mostRows }), {
        option: 'limits',
      })
    for (let at = 0; at < cells.length; at++)
      if (!examples[at] && textOf(cells[at]).trim()) examples[at] = quoted(textOf(cells[at]))
    for (const signs of all) {
      const cell = cells[signs.column.index]
      if (typeof cell === 'string' && cell !== '') note(signs, cell)
    }
    // A barcode that is spoilt like this is still a text, so it cannot be refused.
    const spoilt = warnings.length === 0 && texts.find(({ index }) => isShortened(textOf(cells[index])))
    if (spoilt) {
      const values = { cell: spoilt.letter + number, text: quoted(textOf(cells[spoilt.index])) }
      warnings.push(message('Cell {cell} holds {text}. A spreadsheet may have shortened a long number.', values))
    }
  }
  if (last && TOTAL.test(textOf(last.cells.find((cell) => !isEmpty(cell))).trim()))
    warnings.push(message('Row {row} looks like a total. If it is one, remove it.', { row: last.number }))
  const inFile = {
    mark: sole(new Set(all.flatMap(({ marks }) => [...marks]))),
    order: sole(new Set(all.flatMap(({ orders }) => [...orders]))),
  }
  const showsNoMark = all.every(({ marks }) => marks.size === 0)

  function spellingOf(column: Mapped): Spelling {
    const own = all.find((signs) => signs.column === column)
    const byField = own && showsNoMark ? markByField(own, sheet.format.separator) : undefined
    return {
      mark: options.decimalMark ?? (own && sole(own.marks)) ?? inFile.mark ?? byField,
      order: options.dateOrder ?? (own && sole(own.orders)) ?? inFile.order,
      century: options.century,
      keepSpaces: options.keepSpaces ?? false,
    }
  }
  return { total, examples, warnings, spellingOf }
}
