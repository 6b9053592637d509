import type { Problem } from '../core/errors.ts'
import { type Message, message, pluralMessage } from '../core/message.ts'
import { runValidators } from '../fields/check.ts'
import { Refusal, refuse } from '../fields/kind.ts'
import { countRefusal } from '../fields/kinds/list.ts'
import { lookupFromText } from '../model/query/keys.ts'
import type { AnyRow } from '../model/row-types.ts'
import { type Basis, entriesOn, isUntouched, keyOf } from './basis.ts'
import { choicesAmong, offerOf } from './choices.ts'
import type { Reader } from './conventions.ts'
import type { Draft, Filled } from './draft.ts'
import { type Entry, invalidForm, optionKind } from './entry.ts'
import type { Group, Layout, Sheet } from './layout.ts'
import { complaint } from './problems.ts'
import { type AnyRows, tableOf } from './site.ts'
import { readTexts } from './texts.ts'

export interface Checked {
  readonly values: AnyRow
  readonly problems: Problem[]
}

/** What a row had already may stay, although it is not on offer. */
async function unoffered(
  entry: Entry,
  value: unknown,
  basis: Basis | undefined,
  { ctx }: Reader,
): Promise<Refusal | undefined> {
  if (!entry.target && !entry.options) return undefined
  const texts = (entry.multiple ? (value as unknown[]) : [value]).map(optionKind(entry).format)
  const added = texts.filter((text) => !basis?.lists[entry.name]?.includes(text))
  const offered = await choicesAmong(await offerOf(entry, ctx), added, ctx)
  if (added.every((text) => offered.some((choice) => choice.value === text))) return undefined
  return entry.multiple
    ? refuse('Choose from the options.', undefined, 'choice')
    : refuse('Choose one of the options.', undefined, 'choice')
}

/** It looks past the policy, as the database's own constraint does. */
async function taken(
  sheet: Sheet,
  { unique, name }: Entry,
  value: unknown,
  basis: Basis | undefined,
  { ctx }: Reader,
): Promise<Refusal | undefined> {
  if (!unique) return undefined
  const table = unique === true ? sheet.table : tableOf(ctx, unique)
  if (!table) throw invalidForm(`"${name}" is to be unique, but its form has no model.`, 'Name one: unique: User.')
  const rows = ctx.app.db(table.model) as unknown as AnyRows
  const others = await (table.deletedAt ? rows.withDeleted() : rows)
    .where({ [name]: value } as never)
    .limit(2)
    .all()
  const isTaken = others.some((row) => table !== sheet.table || keyOf(table, row) !== basis?.key)
  return isTaken ? refuse('This is already taken.', undefined, 'unique') : undefined
}

async function checkEntry(
  sheet: Sheet,
  entry: Entry,
  value: unknown,
  filled: Filled,
  isChild: boolean,
  reader: Reader,
): Promise<Refusal | Message | undefined> {
  const { name, field, multiple, min = 0, max = Infinity } = entry
  if (value === null) return undefined
  const isNew = !isUntouched(entry, filled.texts[name] ?? [], filled.basis, reader)
  // Under another key it would be another row, without the fields that the form lacks.
  const isRekeyed = isNew && isChild && filled.basis && sheet.table?.key.some((column) => column.name === name)
  if (isRekeyed) return message('This cannot be changed. Remove the row, and add another.')
  const verdict =
    (multiple && countRefusal((value as unknown[]).length, min, max)) ||
    (isNew && (await unoffered(entry, value, filled.basis, reader))) ||
    (await runValidators(field, value)) ||
    (isNew && (await taken(sheet, entry, value, filled.basis, reader))) ||
    (await entry.validate?.(value as never, reader.ctx))
  return typeof verdict === 'string' ? (verdict ? message(verdict) : undefined) : verdict || undefined
}

/** Boxes are sent in the order of the page, which must not reorder the links that a row has. */
function inFormerOrder(entry: Entry, value: unknown, basis: Basis | undefined): unknown {
  const former = entry.target && basis?.lists[entry.name]
  if (!former) return value
  const rank = (key: unknown): number => former.indexOf(optionKind(entry).format(key)) + 1 || former.length + 1
  return (value as unknown[]).toSorted((a, b) => rank(a) - rank(b))
}

async function checkSheet(sheet: Sheet, filled: Filled, prefix: string, reader: Reader): Promise<Checked> {
  const checked: Checked = { values: {}, problems: [] }
  for (const entry of entriesOn(sheet, filled.basis)) {
    const { name, field } = entry
    const texts = filled.texts[name] ?? []
    // A stored secret is never shown, so leaving its control empty keeps it.
    if (field.settings.secret && isUntouched(entry, texts, filled.basis, reader)) continue
    const value = filled.refusals?.[name] ?? readTexts(entry, texts, reader)
    const fault =
      value instanceof Refusal ? value : await checkEntry(sheet, entry, value, filled, prefix !== '', reader)
    if (fault)
      checked.problems.push({
        field: prefix + name,
        message: fault instanceof Refusal ? complaint(entry, fault, reader) : fault,
      })
    else checked.values[name] = inFormerOrder(entry, value, filled.basis)
  }
  return checked
}

function miscounted({ min, max }: Group, count: number): Message | undefined {
  if (count < min) return pluralMessage('Fill in at least {n} row.', 'Fill in at least {n} rows.', min)
  return count > max ? pluralMessage('There can be at most {n} row.', 'There can be at most {n} rows.', max) : undefined
}

/** Reads every control, and runs the rules of each field by itself. */
export async function checkDraft(layout: Layout, draft: Draft, reader: Reader): Promise<Checked> {
  const { values, problems } = await checkSheet(layout, draft, '', reader)
  for (const group of layout.groups) {
    const rows = draft.rows[group.name] ?? []
    const fault = miscounted(group, rows.length)
    if (fault) problems.push({ field: group.name, message: fault })
    const children: AnyRow[] = []
    for (const [at, row] of rows.slice(0, group.max).entries()) {
      const child = await checkSheet(group, row, `${group.name}.${at}.`, reader)
      children.push({
        ...(group.table && row.basis && lookupFromText(group.table.key, row.basis.key)),
        ...child.values,
      })
      problems.push(...child.problems)
    }
    values[group.name] = children
  }
  return { values, problems }
}

/** The problems of a form that is shown again without being checked: only files that could not be kept. */
export function refusedFiles(layout: Layout, draft: Draft, reader: Reader): Problem[] {
  const inSheet = ({ entries }: Sheet, { refusals }: Filled, prefix: string): Problem[] =>
    entries.flatMap((entry) => {
      const refusal = refusals?.[entry.name]
      return refusal ? { field: prefix + entry.name, message: complaint(entry, refusal, reader) } : []
    })
  const inRows = layout.groups.flatMap((group) =>
    (draft.rows[group.name] ?? []).flatMap((row, at) => inSheet(group, row, `${group.name}.${at}.`)),
  )
  return [...inSheet(layout, draft, ''), ...inRows]
}
