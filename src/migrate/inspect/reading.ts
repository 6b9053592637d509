import { field } from '../../fields/field.ts'
import type { KindName } from '../../fields/kind.ts'
import type { Field } from '../../fields/value-field.ts'
import type { StoredAs } from '../../sql/spelling.ts'

/** The field that suits a column's values. */
export interface Reading {
  readonly kind: KindName
  /** The argument of `field[kind]`. */
  readonly options?: object | undefined
  readonly storedAs?: StoredAs | undefined
  readonly note?: string | undefined
}

export function fieldOf({ kind, options }: Reading): Field {
  return (field[kind] as (options?: object) => Field)(options)
}

export function isText(value: unknown): value is string {
  return typeof value === 'string'
}

export function isNumber(value: unknown): value is number {
  return typeof value === 'number'
}
