import { isPlainObject } from '../../core/objects.ts'
import { Refusal } from '../../fields/kind.ts'
import { sql } from '../../sql/sql.ts'
import type { AnyRow } from '../row-types.ts'
import type { Column } from '../schema/column.ts'
import type { Table } from '../schema/table.ts'
import { allOf, anyOf, type Condition, invalidQuery } from './condition.ts'
import { columnTerm } from './term.ts'

/** The values of a key's columns, in their order. */
export type Tuple = readonly unknown[]

/** The most keys that one statement names exactly. */
export const KEYS_PER_STATEMENT = 500

export function tupleOf(columns: readonly Column[], row: AnyRow): Tuple {
  return columns.map(({ name }) => row[name])
}

/** A key as one text, the same for equal keys. Its parts are joined by slashes. */
export function keyText(columns: readonly Pick<Column, 'kind'>[], tuple: Tuple): string {
  if (columns.length === 1) return tuple[0] === null ? '' : (columns[0] as Column).kind.format(tuple[0])
  return columns
    .map(({ kind }, at) => (tuple[at] === null ? '' : kind.format(tuple[at]).replace(/[~/]/g, '~$&')))
    .join('/')
}

export function tupleFromText(columns: readonly Column[], text: string): Tuple {
  const parts =
    columns.length === 1
      ? [text]
      : (`${text}/`.match(/(?:~.|[^~/])*\//gs) ?? []).map((part) => part.slice(0, -1).replace(/~(.)/gs, '$1'))
  // Parsing would trim a text, whose spaces count.
  return columns.map(({ kind, type }, at) => (type.type === 'text' ? parts[at] : kind.parse(parts[at] ?? '')))
}

/** What `find` takes, for a key as `keyText` wrote it. */
export function lookupFromText(columns: readonly Column[], text: string): AnyRow {
  const tuple = tupleFromText(columns, text)
  return Object.fromEntries(columns.map(({ name }, at) => [name, tuple[at] ?? null]))
}

export function distinctTuples(columns: readonly Column[], tuples: readonly Tuple[]): Tuple[] {
  const whole = tuples.filter((tuple) => tuple.every((value) => value !== null && value !== undefined))
  return [...new Map(whole.map((tuple) => [keyText(columns, tuple), tuple])).values()]
}

function equals(column: Column, value: unknown): Condition {
  return { is: 'sql', build: (scope) => sql`${scope.column(column)} = ${column.encode(value)}` }
}

/** The rows with one of these keys. Give at most `KEYS_PER_STATEMENT` of several columns. */
export function hasKey(columns: readonly Column[], tuples: readonly Tuple[]): Condition {
  if (columns.length === 1 && tuples.length !== 1) return mayHaveKey(columns, tuples)
  return anyOf(tuples.map((tuple) => allOf(columns.map((column, at) => equals(column, tuple[at])))))
}

/** Takes any number of keys, but tests each column alone, so a key of several may match rows that were not meant. */
export function mayHaveKey(columns: readonly Column[], tuples: readonly Tuple[]): Condition {
  return allOf(
    columns.map((column, at) => ({
      is: 'sql',
      build(scope) {
        const values = [...new Set(tuples.map((tuple) => tuple[at]))].map((value) =>
          scope.grammar.encode(value, column.type),
        )
        return sql`${scope.column(column)} ${scope.grammar.inList(values, false, column.type)}`
      },
    })),
  )
}

/** The unique columns that exactly these fields make up. */
export function uniqueSet(table: Table, names: readonly string[]): readonly Column[] {
  const sets = [table.key, ...table.indexes.filter(({ unique }) => unique).map(({ columns }) => columns)]
  const set = sets.find(
    (columns) => columns.length === names.length && columns.every(({ name }) => names.includes(name)),
  )
  if (set) return set
  const choices = sets.map((columns) => `{ ${columns.map(({ name }) => name).join(', ')} }`)
  throw invalidQuery(
    `{ ${names.join(', ')} } does not single out a row of "${table.name}".`,
    `Use ${choices.join(' or ')}.`,
  )
}

/** The row that a key, or the values of unique fields, single out. A value of the wrong kind matches none. */
export function parseLookup(table: Table, lookup: unknown): Condition {
  const { key } = table
  if (!isPlainObject(lookup) && key.length === 1) return keyPartIs(table, key[0] as Column, lookup)
  const given = isPlainObject(lookup) ? lookup : { [key[0]?.name ?? '']: lookup }
  return allOf(uniqueSet(table, Object.keys(given)).map((column) => keyPartIs(table, column, given[column.name])))
}

function keyPartIs(table: Table, column: Column, given: unknown): Condition {
  if (given === undefined)
    throw invalidQuery(`A row of "${table.name}" was looked up with undefined for "${column.name}".`)
  const value = acceptKeyPart(column, given)
  return !(value instanceof Refusal) && { is: 'test', term: columnTerm(column), operator: 'eq', value }
}

/** A number may come as its digits, as it does from a URL. */
export function acceptKeyPart({ kind }: Column, value: unknown): unknown {
  return typeof value === 'string' && kind.name === 'integer' ? kind.parse(value) : kind.accept(value)
}
