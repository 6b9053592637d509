import { type Sql, sql } from '../../sql/sql.ts'
import type { AnyRow } from '../row-types.ts'
import type { Column } from '../schema/column.ts'
import type { Table } from '../schema/table.ts'
import { fillShardKey, refuseOtherKey } from '../shards/keys.ts'

const MOST_ROWS = 1000
/** MariaDB takes 16 MB in one statement unless told otherwise, and a character can need four bytes. */
const MOST_CHARACTERS = 2_000_000

function sizeOf(row: AnyRow): number {
  let size = 0
  for (const value of Object.values(row)) {
    if (typeof value === 'string' || value instanceof Uint8Array) size += value.length
    else if (typeof value === 'object' && value !== null && !(value instanceof Date))
      size += JSON.stringify(value).length
  }
  return size
}

/** Splits rows into runs that fit one statement each, and in which either all or none leave the key to the database. */
function batchesOf(table: Table, rows: readonly AnyRow[]): AnyRow[][] {
  const most = Math.min(MOST_ROWS, Math.floor(table.grammar.maxParameters / table.stored.length))
  const batches: AnyRow[][] = []
  let size = 0
  for (const row of rows) {
    const batch = batches.at(-1)
    const own = rows.length > 1 ? sizeOf(row) : 0
    const isAlike = batch && 'id' in row === 'id' in (batch[0] as AnyRow) && Object.keys(row).length > 0
    if (isAlike && batch.length < most && size + own <= MOST_CHARACTERS) {
      batch.push(row)
      size += own
    } else {
      batches.push([row])
      size = own
    }
  }
  return batches
}

/** Inserts checked, complete rows, and puts the keys that the database made into them. */
export async function insertRows(table: Table, rows: readonly AnyRow[]): Promise<void> {
  const { grammar, connection } = table
  if (table.shardKey) {
    fillShardKey(table, rows)
    for (const row of rows) refuseOtherKey(table, row)
  }
  const counted = table.generatedKey === 'increment' ? table.key[0] : undefined
  for (const batch of batchesOf(table, rows)) {
    const needsKeys = counted !== undefined && !('id' in (batch[0] as AnyRow))
    const columns = table.stored.filter((column) => !(needsKeys && column === counted))
    const insert = sql`insert into ${table.quoted} ${columns.length > 0 ? valuesSql(columns, batch) : grammar.defaultRow}`
    const result = await connection.write(
      needsKeys && grammar.returning ? sql`${insert} returning ${sql.raw(counted.quoted)}` : insert,
    )
    if (needsKeys) {
      // Keys are handed out in the order of the rows, but may be reported in any.
      const keys = (grammar.returning ? result.rows.map(([key]) => Number(key)) : [...(result.insertedIds ?? [])]).sort(
        (a, b) => a - b,
      )
      for (const [at, row] of batch.entries()) row.id = counted.decode(keys[at])
    } else if (counted && grammar.advanceKey) {
      const highest = Math.max(...batch.map(({ id }) => Number(id)))
      await connection.write(grammar.advanceKey(table.sqlName, counted.sqlName, highest))
    }
  }
}

function valuesSql(columns: readonly Column[], rows: readonly AnyRow[]): Sql {
  const tuples = rows.map((row) => sql`(${sql.join(columns.map((column) => column.store(row[column.name])))})`)
  return sql`(${sql.raw(columns.map(({ quoted }) => quoted).join(', '))}) values ${sql.join(tuples)}`
}
