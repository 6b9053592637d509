import { PurlinError } from '../core/errors.ts'
import type { Context } from '../http/context.ts'
import { keyText, tupleOf } from '../model/query/keys.ts'
import type { AnyRow } from '../model/row-types.ts'
import type { Table } from '../model/schema/table.ts'
import type { Reader } from './conventions.ts'
import { type Entry, invalidForm } from './entry.ts'
import type { Sheet } from './layout.ts'
import { digest } from './shape.ts'
import { meaningOf, type Texts, textsOf } from './texts.ts'

/** The row that an edit started from. */
export interface Basis {
  readonly key: string
  /** Of what each control held. */
  readonly digests: Readonly<Record<string, string>>
  /** The options that each multiple choice had, and the keys of each group's rows. */
  readonly lists: Readonly<Record<string, Texts>>
}

export function keyOf(table: Table, row: AnyRow): string {
  const key = tupleOf(table.key, row)
  if (!key.includes(undefined)) return keyText(table.key, key)
  throw invalidForm(`edit() needs the key of each row.`, 'Load it with the row, or use blank(values).')
}

/** A field of the form that its model does not have, and that is therefore never stored or compared. */
function isExtra(table: Table, { name }: Entry): boolean {
  return !table.find(name) && !table.relations.has(name)
}

export function basisOf(table: Table, entries: readonly Entry[], row: AnyRow, reader: Reader): Basis {
  const shown = entries
    .filter(({ name, field }) => name in row || field.settings.secret)
    .map((entry) => ({ entry, texts: entry.field.settings.secret ? [] : textsOf(entry, row[entry.name], reader) }))
  return {
    key: keyOf(table, row),
    digests: Object.fromEntries(shown.map(({ entry, texts }) => [entry.name, digest(meaningOf(entry, texts, reader))])),
    lists: Object.fromEntries(shown.flatMap(({ entry, texts }) => (entry.multiple ? [[entry.name, texts]] : []))),
  }
}

/** An edit has no control for a field that was not loaded, or that the visitor may not read in this row. */
export function entriesOn({ table, entries }: Sheet, basis: Basis | undefined): readonly Entry[] {
  return table && basis
    ? entries.filter((entry) => Object.hasOwn(basis.digests, entry.name) || isExtra(table, entry))
    : entries
}

export function isUntouched(entry: Entry, texts: Texts, basis: Basis | undefined, reader: Reader): boolean {
  return basis !== undefined && basis.digests[entry.name] === digest(meaningOf(entry, texts, reader))
}

/** It is signed, because a value that it calls untouched need not be among the options. */
export function sealBasis(ctx: Context, { table }: Sheet, basis: Basis): string {
  return ctx.app.keyring.sign(`form basis ${table?.name}`, JSON.stringify(basis))
}

export function openBasis(ctx: Context, { table }: Sheet, sealed: string | null): Basis | undefined {
  if (!sealed || !table) return undefined
  const text = ctx.app.keyring.verify(`form basis ${table.name}`, sealed)
  if (text !== undefined) return JSON.parse(text)
  throw new PurlinError(
    'stale_form',
    ctx.t('This form is out of date. Go back, copy what you typed, and reload the page.'),
    { status: 400 },
  )
}
