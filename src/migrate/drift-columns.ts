import { Refusal } from '../fields/kind.ts'
import type { FoundColumn } from '../sql/catalog.ts'
import type { ColumnType } from '../sql/column-type.ts'
import type { ColumnShape } from '../sql/ddl.ts'
import { canonical, typeOf } from './layout.ts'
import { kindOf, toLiteral } from './values.ts'

/** The other types as which a database may report a column that holds one of Purlin's. */
const STAND_INS: Partial<Record<ColumnType['type'], readonly string[]>> = {
  bigint: ['integer'],
  uuid: ['text'],
}
/** What a field may also read in a table that Purlin did not make: a date as digits, a small number as a flag. */
const READABLE: Partial<Record<ColumnType['type'], readonly string[]>> = {
  integer: ['boolean', 'float'],
  text: ['integer', 'date', 'time', 'instant'],
}

export interface Expectation {
  /** A migration made the column, so it should be exactly as stated. */
  readonly isOwn: boolean
  readonly writes: boolean
}

function hasType({ type: real, fit }: FoundColumn, column: ColumnShape, { isOwn, writes }: Expectation): boolean {
  if (!real || (fit === 'loose' && !isOwn)) return !isOwn
  if (real.type === 'decimal' && column.type === 'decimal')
    return isOwn ? typeOf(real) === typeOf(column) : !writes || real.scale >= column.scale
  if (real.type !== column.type) {
    const isSpelt = fit === 'loose' && column.type === 'decimal' && real.type === 'text'
    return isSpelt || [STAND_INS[column.type], isOwn ? [] : READABLE[column.type]].flat().includes(real.type)
  }
  // A database may keep a long value in a type without a limit.
  const [limit, wanted] = [real, column].map((type) => ('max' in type ? type.max : undefined))
  if (limit === undefined) return true
  return isOwn ? limit === wanted : !writes || limit >= (wanted ?? 0)
}

/** Only defaults that every database reports in one way are compared. */
function hasDefault({ default: real }: FoundColumn, column: ColumnShape): boolean {
  if (!real || column.default === undefined) return !real && column.default === undefined
  if (real.is !== 'value' || ['json', 'bytes', 'instant'].includes(column.type)) return true
  if (column.type === 'text') return real.text === column.default || /[^ -~]/.test(String(column.default))
  const value = kindOf(column).parse(real.text)
  return value instanceof Refusal || canonical(toLiteral(value, column)) === canonical(column.default)
}

/** How a real column differs from what the app takes it to be. Each fact goes after the column's name. */
export function* columnDifferences(real: FoundColumn, column: ColumnShape, expected: Expectation): Iterable<string> {
  if (!hasType(real, column, expected)) yield `is ${real.declared} in the database, not ${typeOf(column)}`
  // A view says that every column may be empty.
  if (expected.writes && real.optional !== (column.optional === true))
    yield `is ${real.optional ? 'optional' : 'required'} in the database, not ${real.optional ? 'required' : 'optional'}`
  if (expected.isOwn && !hasDefault(real, column)) {
    const wanted = column.default === undefined ? 'none' : JSON.stringify(column.default)
    yield `has ${real.default ? `the default ${real.default.text}` : 'no default'} in the database, and should have ${wanted}`
  }
}
