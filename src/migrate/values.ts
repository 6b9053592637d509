import type { ColumnType } from '../sql/column-type.ts'
import type { Literal } from '../sql/ddl.ts'

/** A field's value as a migration writes it. */
export function toLiteral(value: unknown, { type }: ColumnType): Literal {
  if (type === 'json') return JSON.parse(JSON.stringify(value))
  if (value instanceof Date) return value.toISOString()
  if (value instanceof Uint8Array) return Buffer.from(value).toString('hex')
  return typeof value === 'bigint' ? String(value) : (value as Literal)
}
