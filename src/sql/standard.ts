import { toScale } from '../core/decimal.ts'
import type { ColumnType } from './column-type.ts'
import { Sql, sql } from './sql.ts'

// What two or more of the dialects do in the same way.

export function doubleQuoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`
}

export function listed(values: readonly unknown[], negated: boolean): Sql {
  return negated ? sql`not in (${sql.join(values)})` : sql`in (${sql.join(values)})`
}

/** A whole number written into the statement, so that the planner sees it. */
export function wholeNumber(value: number): Sql {
  return sql.raw(BigInt(value).toString())
}

export function asSql(value: unknown): Sql {
  return value instanceof Sql ? value : sql`${value}`
}

/** A `number` while that is exact, else a `bigint`. */
export function narrow(whole: bigint | string): number | bigint {
  const number = Number(whole)
  return Number.isSafeInteger(number) ? number : BigInt(whole)
}

/** Reads `2027-01-31 09:30:00.000`, with or without a zone; none means UTC. */
export function readTimestamp(stored: unknown): Date {
  if (stored instanceof Date) return stored
  const text = String(stored).replace(' ', 'T')
  return new Date(/T.*(?:Z|[+-]\d\d:?\d\d)$/.test(text) || !text.includes('T') ? text : `${text}Z`)
}

/** Decodes values from a database that has no types of its own for booleans, instants and JSON. */
export function decodeLoosely(type: ColumnType): ((stored: unknown) => unknown) | undefined {
  switch (type.type) {
    case 'integer':
    case 'float':
      return Number
    case 'bigint':
      return (stored) => BigInt(stored as string)
    case 'decimal':
      return (stored) => toScale(stored, type.scale)
    case 'boolean':
      return (stored) => Number(stored) !== 0
    case 'instant':
      return readTimestamp
    case 'json':
      return (stored) => JSON.parse(String(stored))
    case 'bytes':
      // A copy: drivers hand out views of a shared buffer, which holds other queries' data too.
      return (stored) => new Uint8Array(stored as Uint8Array)
    default:
      return undefined
  }
}
