import { isDeepStrictEqual } from 'node:util'
import type { Problem } from '../core/errors.ts'
import { message } from '../core/message.ts'
import { checkValue } from '../fields/check.ts'
import { Refusal } from '../fields/kind.ts'
import type { AnyRow } from '../model/row-types.ts'
import { type Cell, isEmpty, type SheetRow } from '../tabular/sheet.ts'
import { Doubt } from './cells/doubt.ts'
import { emptyValue, OneLanguage } from './cells/values.ts'
import type { Column } from './columns.ts'

/** A row of the file on its way into the database. */
export interface Entry extends SheetRow {
  /** For each column that is read, a value or a refusal. */
  readonly values: readonly unknown[]
  readonly problems: (Problem & { readonly index?: number; readonly option?: string | undefined })[]
}

export function refuseCell(entry: Entry, { index }: Column, refusal: Refusal): void {
  entry.problems.push({
    index,
    message: refusal.message,
    option: refusal instanceof Doubt ? refusal.option : undefined,
  })
}

/** Whether a new row is better off without this cell: the field's default applies, or Purlin fills it in. */
function isLeftOut({ target: { field, writes }, isList }: Column, cell: Cell, value: unknown): boolean {
  const { optional, default: usual } = field.settings
  if (isList) return Array.isArray(value) && value.length === 0
  if (writes === 'refused') return isEmpty(cell) || isDeepStrictEqual(value, usual)
  if (writes === 'new') return value === null
  return isEmpty(cell) && !optional && usual !== undefined && isDeepStrictEqual(value, emptyValue(field))
}

/** What to write for a row: for one that exists, only what differs. Bad cells are added to its problems. */
export function changesOf(entry: Entry, columns: readonly Column[], stored: AnyRow | undefined): AnyRow {
  const changes: AnyRow = {}
  for (const [at, column] of columns.entries()) {
    const { property, writes } = column.target
    const [cell, value] = [entry.cells[column.index] ?? '', entry.values[at]]
    if (writes === 'never' || (stored && writes === 'new')) continue
    if (stored ? column.repeats(cell, value, stored) : isLeftOut(column, cell, value)) continue
    if (value instanceof Refusal) refuseCell(entry, column, value)
    else if (writes === 'refused')
      refuseCell(entry, column, new Refusal(message('You are not allowed to change this field.')))
    else if (!(value instanceof OneLanguage)) changes[property] = value
    else changes[property] = { ...((changes[property] ?? stored?.[property]) as object), [value.tag]: value.text }
  }
  // A row with a bad cell is not sent, so the write cannot say what else is wrong with it.
  for (const column of entry.problems.length > 0 ? columns : []) {
    const { property, field } = column.target
    const checked = property in changes && !column.isList && checkValue(field, changes[property])
    if (checked instanceof Refusal) refuseCell(entry, column, checked)
  }
  return changes
}
