import { PurlinError } from '../../core/errors.ts'
import { Refusal } from '../../fields/kind.ts'
import type { Cluster } from '../../sql/cluster.ts'
import { sql } from '../../sql/sql.ts'
import type { Condition } from '../query/condition.ts'
import type { Scope } from '../query/scope.ts'
import type { Predicate } from '../query/where.ts'
import type { AnyRow } from '../row-types.ts'
import type { Column } from '../schema/column.ts'
import type { Table } from '../schema/table.ts'
import { LONGEST_SHARD_KEY } from './models.ts'

/** A value of the field that models name in `shardBy`. */
export type ShardKey = string | number | bigint

export function invalidShardKey(problem: string, fix?: string): PurlinError {
  return new PurlinError('invalid_shard_key', problem, { status: 400, fix })
}

/** A key as the directory spells it. */
export function shardKeyText(key: unknown): string {
  const isKey = typeof key === 'string' || typeof key === 'bigint' || Number.isSafeInteger(key)
  const text = isKey ? String(key) : ''
  if (text !== '' && text.length <= LONGEST_SHARD_KEY && !text.includes('\0')) return text
  throw invalidShardKey(
    'This cannot be a shard key.',
    `Give a whole number, or a text of 1 to ${LONGEST_SHARD_KEY} characters.`,
  )
}

/** The same for a value that was given for a model's shard key. */
export function keyGiven(column: Column, given: unknown): string {
  const value = column.kind.accept(given)
  return shardKeyText(value instanceof Refusal ? given : value)
}

/** What a column holds for a key. Undefined if no value of the column has that spelling. */
export function keyValue({ kind, type }: Column, key: string): unknown {
  const value = type.type === 'text' ? key : kind.parse(key)
  return value instanceof Refusal || String(value) !== key ? undefined : value
}

function placedValue(table: Table, key: string): unknown {
  const column = table.shardKey as Column
  const value = keyValue(column, key)
  if (value !== undefined) return value
  throw invalidShardKey(`The shard key ${JSON.stringify(key)} is no value of ${table.name}.${column.name}.`)
}

/** The key that a filter holds all its rows to, if it does. */
export function keyInFilter(column: Column, condition: Condition): string | undefined {
  if (typeof condition === 'boolean') return undefined
  if (condition.is === 'and') return condition.parts.map((part) => keyInFilter(column, part)).find(Boolean)
  if (condition.is !== 'test' || condition.term.name !== column.name) return undefined
  const { operator, value } = condition
  const values = operator === 'in' ? (value as unknown[]) : operator === 'eq' ? [value] : []
  return values.length === 1 ? shardKeyText(values[0]) : undefined
}

/** Keeps a sharded table to the rows of the present key, whichever others happen to share its shard. */
export function confined(scope: Scope): Predicate {
  const { table, grammar } = scope
  const { shardKey } = table
  const placement = shardKey && (table.connection as Cluster).placement
  if (!placement) return true
  const column = scope.column(shardKey)
  if (!placement.member) {
    const own = sql`${column} = ${shardKey.encode(placedValue(table, placement.key))}`
    return shardKey.nullable ? sql`(${own} or ${column} is null)` : own
  }
  const copies = (placement.copies ?? []).flatMap((key) => keyValue(shardKey, key) ?? [])
  const values = copies.map((value) => grammar.encode(value, shardKey.type))
  return values.length === 0 || sql`${column} ${grammar.inList(values, true, shardKey.type)}`
}

/** Gives new rows the present key where they have none. */
export function fillShardKey(table: Table, rows: readonly AnyRow[]): void {
  const key = (table.connection as Cluster).placement?.key
  const { name } = table.shardKey as Column
  if (key !== undefined) for (const row of rows) row[name] ??= placedValue(table, key)
}

export function otherKey(table: Table, key: string, fix?: string): PurlinError {
  const { name } = table.shardKey as Column
  const problem = `"${name}" is the shard key of "${table.name}", and must be ${JSON.stringify(key)} in this write.`
  return invalidShardKey(problem, fix)
}

/** A row that was written with another key would lie on a shard where nothing looks for it. */
export function refuseOtherKey(table: Table, values: AnyRow): void {
  const key = (table.connection as Cluster).placement?.key
  const { name } = table.shardKey as Column
  if (key === undefined || !(name in values) || String(values[name]) === key) return
  throw otherKey(table, key, 'To give a row another key, create a new row and delete this one.')
}
