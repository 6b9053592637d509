import { Invalid, type Problem } from '../core/errors.ts'
import { message } from '../core/message.ts'
import type { AnyRow } from '../model/row-types.ts'
import type { Table } from '../model/schema/table.ts'
import { type Basis, basisOf, entriesOn, isUntouched, keyOf } from './basis.ts'
import type { Reader } from './conventions.ts'
import { type Draft, type Filled, filledFrom } from './draft.ts'
import type { Entry } from './entry.ts'
import type { Group, Layout, Sheet } from './layout.ts'
import { asValues, storedRow } from './stored.ts'
import { spoken, textsOf } from './texts.ts'

const LONGEST_QUOTE = 200

/** Someone else changed what this edit changes too. */
export class Conflict extends Invalid {
  /** The form as it should come back: their changes where the visitor made none, and a basis that knows of them. */
  readonly draft: Draft

  constructor(problems: readonly Problem[], draft: Draft) {
    super(problems)
    this.draft = draft
  }
}

/** One record, with the visitor's changes on top of what is stored now. */
interface Merged {
  readonly filled: Filled
  readonly values: AnyRow
  readonly problems: readonly Problem[]
}

function clash(entry: Entry, value: unknown, reader: Reader): Problem {
  const isQuotable =
    value !== null && !entry.target && !['boolean', 'translated', 'bytes'].includes(entry.field.kind.name)
  const text = isQuotable ? spoken(entry, value, reader) : ''
  return {
    field: entry.name,
    message:
      text !== '' && text.length <= LONGEST_QUOTE
        ? message('Someone changed this to “{text}” in the meantime. Save again to replace their change.', { text })
        : message('Someone changed this in the meantime. Save again to replace their change.'),
  }
}

function mergeSheet(sheet: Sheet, { texts, basis }: Filled, values: AnyRow, row: AnyRow, reader: Reader): Merged {
  const current = asValues(reader.ctx, sheet, row)
  const shown = entriesOn(sheet, basis)
  const now = basisOf(sheet.table as Table, shown, current, reader)
  const entries = shown.filter(({ name }) => name in current)
  const matches = (entry: Entry, other: Basis | undefined): boolean =>
    isUntouched(entry, texts[entry.name] ?? [], other, reader)
  const kept = entries.filter((entry) => matches(entry, basis))
  const clashing = entries.filter(
    (entry) => !kept.includes(entry) && now.digests[entry.name] !== basis?.digests[entry.name] && !matches(entry, now),
  )
  const theirs = kept.map((entry) => [entry.name, textsOf(entry, current[entry.name], reader)])
  return {
    filled: { texts: { ...texts, ...Object.fromEntries(theirs) }, basis: now },
    values: { ...values, ...Object.fromEntries(kept.map(({ name }) => [name, current[name]])) },
    problems: clashing.map((entry) => clash(entry, current[entry.name], reader)),
  }
}

/** The visitor's rows, less those that others removed, and then those that others added. */
function mergeRows(
  group: Group,
  draft: Draft,
  given: readonly AnyRow[],
  stored: readonly AnyRow[],
  reader: Reader,
): Merged[] {
  const table = group.table as Table
  const rest = new Map(stored.map((row) => [keyOf(table, row), row]))
  const own = (draft.rows[group.name] ?? []).flatMap((filled, at): Merged[] => {
    const { basis, texts } = filled
    const values = given[at] ?? {}
    if (!basis) return [{ filled, values, problems: [] }]
    const row = rest.get(basis.key)
    rest.delete(basis.key)
    if (row) return [mergeSheet(group, filled, values, row, reader)]
    if (entriesOn(group, basis).every((entry) => isUntouched(entry, texts[entry.name] ?? [], basis, reader))) return []
    const problems = [{ message: message('Someone removed this row in the meantime. Save again to add it anew.') }]
    return [{ filled: { texts, basis: undefined }, values, problems }]
  })
  const added = [...rest].filter(([key]) => !draft.basis?.lists[group.name]?.includes(key))
  const theirs = added.map(([, row]) => {
    const key = Object.fromEntries(table.key.map(({ name }) => [name, row[name]]))
    return mergeSheet(group, filledFrom(group, row, true, reader), key, row, reader)
  })
  return [...own, ...theirs]
}

/**
 * Compares an edit with its row, which stays locked until the edit is stored. Gives the values to store, and the form
 * that stands for them, whose rows are numbered alike.
 */
export async function mergeEdit(
  layout: Layout,
  draft: Draft,
  given: AnyRow,
  reader: Reader,
): Promise<{ values: AnyRow; draft: Draft }> {
  if (!layout.table || !draft.basis) return { values: given, draft }
  const row = await storedRow(reader.ctx, layout.table, layout, draft.basis.key)
  const { filled, values, problems: own } = mergeSheet(layout, draft, given, row, reader)
  const [problems, rows, lists] = [[...own], { ...draft.rows }, { ...filled.basis?.lists }]

  for (const group of layout.groups) {
    const { name, table } = group
    if (!table) continue
    const stored = row[name] as AnyRow[]
    const merged = mergeRows(group, draft, given[name] as AnyRow[], stored, reader)
    values[name] = merged.map((child) => child.values)
    rows[name] = merged.map((child) => child.filled)
    lists[name] = stored.map((child) => keyOf(table, child))
    for (const [at, child] of merged.entries()) {
      for (const { field, message } of child.problems)
        problems.push({ field: [name, at, field ?? []].flat().join('.'), message })
    }
  }
  const newer = { texts: filled.texts, basis: { ...(filled.basis as Basis), lists }, rows }
  if (problems.length > 0) throw new Conflict(problems, newer)
  return { values, draft: newer }
}
