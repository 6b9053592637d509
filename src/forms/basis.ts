import { Invalid, type Problem } from '../core/errors.ts'
import { message } from '../core/message.ts'
import { isPlainObject } from '../core/objects.ts'
import type { Context } from '../http/context.ts'
import { keyText, tupleFromText, tupleOf } from '../model/query/keys.ts'
import type { AnyRow } from '../model/row-types.ts'
import type { Table } from '../model/schema/table.ts'
import { rowsOf } from './choices.ts'
import { type Entry, invalidForm } from './entry.ts'
import { digest } from './shape.ts'
import type { Basis } from './state.ts'
import { meaningOf, type Texts, textsOf } from './texts.ts'

const LONGEST_QUOTE = 200

function digestOf(entry: Entry, texts: Texts): string {
  return digest(meaningOf(entry, texts))
}

export function basisOf(table: Table, entries: readonly Entry[], row: AnyRow): Basis {
  const key = tupleOf(table.key, row)
  if (key.includes(undefined))
    throw invalidForm(`edit() needs the row's key.`, 'Load it with the row, or use blank(values).')
  const shown = entries.filter(({ name, field }) => name in row || field.settings.secret)
  const digests = shown.map((entry) => [
    entry.name,
    digestOf(entry, entry.field.settings.secret ? [] : textsOf(entry, row[entry.name])),
  ])
  return { key: keyText(table.key, key), digests: Object.fromEntries(digests) }
}

/** It needs no signature: the row is loaded as the visitor, and the digests decide only what becomes of their own edit. */
export function readBasis(text: string | null): Basis | undefined {
  try {
    const { key, digests } = JSON.parse(text ?? '')
    return typeof key === 'string' && isPlainObject(digests) ? ({ key, digests } as Basis) : undefined
  } catch {
    return undefined
  }
}

export function isUntouched(entry: Entry, texts: Texts, basis: Basis | undefined): boolean {
  return basis?.digests[entry.name] === digestOf(entry, texts)
}

/** Someone else changed a field that this edit changes too. */
export class Conflict extends Invalid {
  /** The form as it should come back: their changes where the visitor made none, and a basis that knows of them. */
  readonly texts: Readonly<Record<string, Texts>>
  readonly basis: Basis

  constructor(problems: readonly Problem[], texts: Conflict['texts'], basis: Basis) {
    super(problems)
    this.texts = texts
    this.basis = basis
  }
}

export interface Edit {
  readonly table: Table
  readonly entries: readonly Entry[]
  readonly texts: Readonly<Record<string, Texts>>
  readonly basis: Basis
}

/** The row's present values for the controls that the visitor left alone. It stays locked until the edit is stored. */
export async function untouchedValues(ctx: Context, { table, entries, texts, basis }: Edit): Promise<AnyRow> {
  const key = tupleFromText(table.key, basis.key)
  const rows = rowsOf(ctx, table.model)
  const lookup = Object.fromEntries(table.key.map(({ name }, at) => [name, key[at] ?? null]))
  const current = await (table.connection.inTransaction ? rows.lock() : rows).get(lookup as never)
  const now = basisOf(table, entries, current)

  const kept = entries.filter((entry) => entry.name in current && isUntouched(entry, texts[entry.name] ?? [], basis))
  const clashing = entries.filter(
    (entry) =>
      entry.name in current &&
      !kept.includes(entry) &&
      now.digests[entry.name] !== basis.digests[entry.name] &&
      !isUntouched(entry, texts[entry.name] ?? [], now),
  )
  if (clashing.length === 0) return Object.fromEntries(kept.map(({ name }) => [name, current[name]]))

  const theirs = Object.fromEntries(kept.map((entry) => [entry.name, textsOf(entry, current[entry.name])]))
  throw new Conflict(
    clashing.map((entry) => clash(entry, current[entry.name])),
    { ...texts, ...theirs },
    now,
  )
}

function clash(entry: Entry, value: unknown): Problem {
  const text = textsOf(entry, value).join(', ')
  const isQuotable =
    text !== '' && text.length <= LONGEST_QUOTE && !entry.field.settings.reference && entry.control !== 'checkbox'
  return {
    field: entry.name,
    message: isQuotable
      ? message('Someone changed this to “{text}” in the meantime. Save again to replace their change.', { text })
      : message('Someone changed this in the meantime. Save again to replace their change.'),
  }
}
