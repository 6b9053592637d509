import { randomInt } from 'node:crypto'
import type { CodeSpace } from '../../core/codes.ts'
import { PurlinError } from '../../core/errors.ts'
import { hasCode } from '../../sql/database-error.ts'
import { sql } from '../../sql/sql.ts'
import type { AnyRow } from '../row-types.ts'
import type { Column } from '../schema/column.ts'
import type { Table } from '../schema/table.ts'

/** After this many rounds with a clash, it is worth asking how full the space is. */
const BLIND_ROUNDS = 4
/** Each lost race is one that another writer won, so this is reached only under a snapshot that hides their rows. */
const MOST_RACES = 200

/**
 * Runs `create` with a free code for each row that lacks one. The unique index has the last word, and a row that
 * another writer beat to its code gets a new one.
 */
export async function withCodes<T>(
  table: Table,
  given: readonly AnyRow[],
  create: (codes: readonly AnyRow[]) => Promise<T>,
): Promise<T> {
  const columns = table.stored.filter(({ name, field }) => field.settings.code && given.some((row) => !(name in row)))
  for (let races = 0; ; races++) {
    const codes: AnyRow[] = given.map(() => ({}))
    for (const column of columns) {
      const own = given.flatMap((row) => (row[column.name] as string | null | undefined) ?? [])
      const lacking = codes.filter((_, at) => !(column.name in (given[at] as AnyRow)))
      const free = await freeCodes(table, column, lacking.length, own)
      for (const [at, row] of lacking.entries()) row[column.name] = free[at]
    }
    try {
      return await create(codes)
    } catch (error) {
      // MariaDB can end a race in a deadlock. That undoes a whole transaction, which only its owner can repeat.
      if (hasCode(error, 'deadlock') && !table.connection.inTransaction && races < MOST_RACES) continue
      const column = hasCode(error, 'unique_violation') && columns.find(({ name }) => error.fields.includes(name))
      if (!column || races === MOST_RACES) throw error
      const drawn = codes.flatMap((row) => (row[column.name] as string | undefined) ?? [])
      const hasOwn = drawn.length < given.length
      if (hasOwn && (await taken(table, column, drawn)).size === 0) throw error
    }
  }
}

/** The codes in use, in the trash too and whoever may read their rows: all of them, or those among `among`. */
async function taken(table: Table, column: Column, among?: readonly string[]): Promise<Set<unknown>> {
  const name = sql.raw(column.quoted)
  const test = among ? sql`${name} in ${among}` : sql`${name} is not null`
  const query = sql`select ${name} from ${table.quoted} where ${column.field.settings.secret ? sql.secret(test) : test}`
  return new Set((await table.connection.read(query)).rows.map(([code]) => code))
}

async function freeCodes(table: Table, column: Column, count: number, own: readonly string[]): Promise<string[]> {
  const space = column.field.settings.code as CodeSpace
  const refused = new Set<unknown>(own)
  const found = new Set<string>()
  for (let round = 1; found.size < count; round++) {
    if (round === BLIND_ROUNDS) {
      const { rows } = await table.connection.read(sql`select count(*) from ${table.quoted}`)
      const isCrowded = space.size <= 2 * (Number(rows[0]?.[0]) + count + own.length)
      if (isCrowded) return pickFromRest(table, column, count, own)
    }
    const drawn = Array.from({ length: count - found.size }, () => space.draw())
    for (const code of await taken(table, column, drawn)) refused.add(code)
    for (const code of drawn) if (!refused.has(code)) found.add(code)
  }
  return [...found]
}

/** Guessing would give up on a space that still has room, so the last codes are found by going through them all. */
async function pickFromRest(table: Table, column: Column, count: number, own: readonly string[]): Promise<string[]> {
  const space = column.field.settings.code as CodeSpace
  const used = await taken(table, column)
  for (const code of own) used.add(code)
  const free = Array.from({ length: space.size }, (_, index) => space.at(index)).filter((code) => !used.has(code))
  if (free.length < count) {
    const left = free.length === 0 ? 'none is left' : `${count} are needed and only ${free.length} left`
    throw new PurlinError('codes_used_up', `${table.name}.${column.name} has ${space.size} codes, and ${left}.`, {
      fix: 'Give the field a longer pattern or a larger alphabet.',
    })
  }
  return Array.from({ length: count }, () => {
    const at = randomInt(free.length)
    const code = free[at] as string
    free[at] = free.at(-1) as string
    free.pop()
    return code
  })
}
