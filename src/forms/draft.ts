import { PurlinError } from '../core/errors.ts'
import { defaultValue } from '../fields/check.ts'
import { Refusal } from '../fields/kind.ts'
import { isFile } from '../fields/kinds/file.ts'
import type { AnyRow } from '../model/row-types.ts'
import { type Basis, basisOf, entriesOn, keyOf, openBasis } from './basis.ts'
import type { Reader } from './conventions.ts'
import type { Entry } from './entry.ts'
import { type Arrivals, fileToken } from './files.ts'
import { type Group, type Layout, MOST_ROWS, type Sheet } from './layout.ts'
import { asValues } from './stored.ts'
import { meaningOf, readTexts, type Texts, textsOf } from './texts.ts'

/** What the controls of one record hold. */
export interface Filled {
  readonly texts: Readonly<Record<string, Texts>>
  readonly basis: Basis | undefined
  /** Why a file that was just sent has not been kept, by control. */
  readonly refusals?: Readonly<Record<string, Refusal | undefined>>
}

/** What a whole form holds. */
export interface Draft extends Filled {
  readonly rows: Readonly<Record<string, readonly Filled[]>>
}

function byName<Named extends { name: string }, T>(all: readonly Named[], make: (one: Named) => T): Record<string, T> {
  return Object.fromEntries(all.map((one) => [one.name, make(one)]))
}

export function filledFrom(sheet: Sheet, row: AnyRow, isStored: boolean, reader: Reader): Filled {
  const values = asValues(reader.ctx, sheet, row)
  const textsIn = (entry: Entry): Texts => {
    const { name, field } = entry
    return field.settings.secret
      ? []
      : textsOf(entry, values[name] === undefined ? defaultValue(field) : values[name], reader)
  }
  const basis = isStored && sheet.table ? basisOf(sheet.table, sheet.entries, values, reader) : undefined
  return { texts: byName(sheet.entries, textsIn), basis }
}

export function draftFrom(layout: Layout, row: AnyRow, isStored: boolean, reader: Reader): Draft {
  const childrenOf = ({ name }: Group): AnyRow[] => (row[name] ?? []) as AnyRow[]
  const { texts, basis } = filledFrom(layout, row, isStored, reader)
  const keys = byName(layout.groups, (group) =>
    childrenOf(group).flatMap((child) => (isStored && group.table ? keyOf(group.table, child) : [])),
  )
  return {
    texts,
    basis: basis && { ...basis, lists: { ...basis.lists, ...keys } },
    rows: byName(layout.groups, (group) =>
      childrenOf(group).map((child) => filledFrom(group, child, isStored, reader)),
    ),
  }
}

/** The draft with empty rows added to each group that has fewer than it needs. */
export function padded(layout: Layout, draft: Draft, least: number, reader: Reader): Draft {
  const rows = byName(layout.groups, (group) => {
    const present = draft.rows[group.name] ?? []
    const missing = Math.max(Math.min(Math.max(group.min, least), group.max) - present.length, 0)
    return [...present, ...Array.from({ length: missing }, () => filledFrom(group, {}, false, reader))]
  })
  return { ...draft, rows }
}

/** Reads the declared controls from a submission, and numbers each group's rows from zero. */
export function readDraft(layout: Layout, body: URLSearchParams, arrivals: Arrivals, { ctx }: Reader): Draft {
  const sent = new Map<string, string[]>()
  for (const [name, text] of body) sent.get(name)?.push(text) ?? sent.set(name, [text])

  function read(sheet: Sheet, prefix: string): Filled {
    const basis = openBasis(ctx, sheet, sent.get(`${prefix}_basis`)?.[0] ?? null)
    const textsIn = ({ name, field: { kind } }: Entry): Texts => {
      const arrived = (arrivals.files.get(prefix + name) ?? []).map((file) => fileToken(ctx, file, true))
      const isReplaced = arrived.length > 0 && isFile(kind) && kind.rules.count === undefined
      return [...(isReplaced ? [] : (sent.get(prefix + name) ?? [])), ...arrived]
    }
    const entries = entriesOn(sheet, basis)
    return {
      basis,
      texts: byName(entries, textsIn),
      refusals: byName(entries, ({ name }) => arrivals.refusals.get(prefix + name)),
    }
  }

  function rowsOf(group: Group): Filled[] {
    const paths = [...sent.keys(), ...arrivals.files.keys(), ...arrivals.refusals.keys()].map((path) => path.split('.'))
    const slots = new Set(
      paths.flatMap(([name, slot = '']) => (name === group.name && /^\d{1,9}$/.test(slot) ? slot : [])),
    )
    if (slots.size > MOST_ROWS)
      throw new PurlinError('body_too_large', `A group may have at most ${MOST_ROWS} rows.`, { status: 413 })
    return [...slots].sort((a, b) => Number(a) - Number(b)).map((slot) => read(group, `${group.name}.${slot}.`))
  }
  return { ...read(layout, ''), rows: byName(layout.groups, rowsOf) }
}

/** A row that the form offered and the visitor left alone, unless its defaults make a whole row by themselves. */
function isUnused(group: Group, row: Filled, reader: Reader): boolean {
  if (row.basis || Object.values(row.refusals ?? {}).some(Boolean)) return false
  const start = filledFrom(group, {}, false, reader)
  const meaning = ({ texts }: Filled, entry: Entry): string => meaningOf(entry, texts[entry.name] ?? [], reader)
  if (group.entries.some((entry) => meaning(row, entry) !== meaning(start, entry))) return false
  const isWhole = group.entries.every(
    (entry) => !(readTexts(entry, row.texts[entry.name] ?? [], reader) instanceof Refusal),
  )
  return !isWhole || Object.values(start.texts).every((texts) => texts.length === 0)
}

export function withoutUnusedRows(layout: Layout, draft: Draft, reader: Reader): Draft {
  const rows = byName(layout.groups, (group) =>
    (draft.rows[group.name] ?? []).filter((row) => !isUnused(group, row, reader)),
  )
  return { ...draft, rows }
}

/** Does what a button inside the form asks for: `add lines`, `remove lines.2` or `find authorId`. */
export function afterStep(layout: Layout, draft: Draft, step: string, reader: Reader): { draft: Draft; focus: string } {
  const [verb, path = ''] = step.split(' ')
  const [name = '', slot] = path.split('.')
  const group = layout.groups.find((one) => one.name === name)
  const rows = draft.rows[name] ?? []
  const having = (changed: readonly Filled[]): Draft => ({ ...draft, rows: { ...draft.rows, [name]: changed } })
  if (group && verb === 'remove') return { draft: having(rows.filter((_, at) => at !== Number(slot))), focus: name }
  if (!group || verb !== 'add' || rows.length >= group.max) return { draft, focus: path }
  const first = group.entries.find(({ control }) => control !== 'hidden')
  return {
    draft: having([...rows, filledFrom(group, {}, false, reader)]),
    focus: `${name}.${rows.length}.${first?.name}`,
  }
}
