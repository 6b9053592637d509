import { suggest } from '../../core/suggest.ts'
import type { AnyField } from '../../fields/value-field.ts'
import type { ColumnType } from '../../sql/column-type.ts'
import type { Result } from '../../sql/driver.ts'
import type { Grammar } from '../../sql/grammar.ts'
import { decodeLoosely } from '../../sql/standard.ts'
import type { AnyRow } from '../row-types.ts'
import { invalidSql, rowsOf } from './run.ts'

export type ColumnFields = Readonly<Record<string, AnyField>>

/** A grammar decodes its own columns. An expression can be of any type: an average is a decimal, a flag a number. */
function decoderOf(type: ColumnType, grammar: Grammar): (stored: unknown) => unknown {
  const decode = grammar.decoder(type) ?? (type.type === 'json' ? undefined : decodeLoosely(type))
  if (decode) return decode
  return (stored) => (type.type === 'text' && typeof stored !== 'object' ? String(stored) : stored)
}

/** The rows of a hand-written statement, with the values that `fields` promise. */
export function decodeRows(result: Result, grammar: Grammar, fields: ColumnFields = {}): AnyRow[] {
  const names = result.columns().map(({ name }) => name)
  const repeated = names.find((name, at) => names.indexOf(name) < at)
  if (repeated !== undefined) {
    throw invalidSql(`The statement gives two columns named "${repeated}".`, 'Rename one with "as".')
  }
  const decoders = Object.entries(fields).map(([name, { kind }]) => {
    if (!names.includes(name)) throw invalidSql(`The statement gives no column "${name}".`, suggest(name, names))
    return [name, decoderOf(kind.column, grammar)] as const
  })
  return rowsOf(result, grammar, new Map(decoders))
}
