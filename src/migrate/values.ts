import { PurlinError } from '../core/errors.ts'
import { inEnglish } from '../core/message.ts'
import { field } from '../fields/field.ts'
import { type Kind, Refusal } from '../fields/kind.ts'
import type { ColumnType } from '../sql/column-type.ts'
import type { Literal } from '../sql/ddl.ts'

const UNLIMITED = Number.MAX_SAFE_INTEGER

/** The kind of value that takes all that a column of this type can hold. */
export function kindOf(type: ColumnType): Kind {
  if (type.type === 'decimal') return field.decimal({ precision: type.precision, scale: type.scale }).kind
  if (type.type === 'text') return field.text({ max: type.max ?? UNLIMITED }).kind
  if (type.type === 'bytes') return field.bytes({ max: type.max ?? UNLIMITED }).kind
  return type.type === 'json' ? field.json({ max: UNLIMITED }).kind : field[type.type]().kind
}

/** The value in its one spelling, or why the column cannot hold it. */
export function fitted(value: unknown, kind: Kind): unknown {
  const accepted = value instanceof Refusal ? value : kind.accept(value)
  return accepted instanceof Refusal ? accepted : (kind.limit(accepted) ?? accepted)
}

export function orRefuse(value: unknown, place: string): unknown {
  if (!(value instanceof Refusal)) return value
  throw new PurlinError('invalid_value', `The value for ${place} does not fit.`, { fix: inEnglish(value.message) })
}

/** A field's value as a migration writes it. */
export function toLiteral(value: unknown, { type }: ColumnType): Literal {
  if (type === 'json') return JSON.parse(JSON.stringify(value))
  if (value instanceof Date) return value.toISOString()
  if (value instanceof Uint8Array) return Buffer.from(value).toString('hex')
  return typeof value === 'bigint' ? String(value) : (value as Literal)
}

/** Checks a value that a migration gives for a column, and settles its spelling. */
export function checkLiteral(literal: Literal, type: ColumnType, place: string): Literal {
  const isHex = type.type === 'bytes' && typeof literal === 'string' && /^(?:[\da-f]{2})*$/i.test(literal)
  return toLiteral(orRefuse(fitted(isHex ? Buffer.from(literal, 'hex') : literal, kindOf(type)), place), type)
}

/** Reads a value that someone typed for a column. */
export function readLiteral(text: string, type: ColumnType, place: string): Literal {
  const kind = kindOf(type)
  return toLiteral(orRefuse(fitted(kind.parse(text), kind), place), type)
}
