import type { FoundColumn, FoundTable } from '../../sql/catalog.ts'
import { NOTHING, type Sql, sql } from '../../sql/sql.ts'
import type { Session } from '../session.ts'

/** How many rows are read from each end of a table. */
const SAMPLE_ROWS = 10_000
/** Of a text, enough is read to see whether it is longer than one line's usual limit. */
export const LINE_LENGTH = 255

/** The values other than NULL that were seen in each column, as the driver gives them. */
export type Sample = ReadonlyMap<FoundColumn, readonly unknown[]>

function selected({ name, type, fit }: FoundColumn): Sql {
  const isLong = (type?.type === 'text' || type?.type === 'bytes') && fit !== 'native'
  if (isLong) return sql`substr(${sql.id(name)}, 1, ${sql.raw(String(LINE_LENGTH + 1))})`
  return type?.type === 'json' && fit !== 'loose' ? sql`null` : sql.id(name)
}

export async function sampleTable({ run, connection }: Session, table: FoundTable): Promise<Sample> {
  const read = async (columns: readonly FoundColumn[], clause: Sql): Promise<readonly (readonly unknown[])[]> => {
    const limit = connection.grammar.limit(SAMPLE_ROWS, 0)
    return (await run(sql`select ${sql.join(columns.map(selected))} from ${sql.id(table.name)} ${clause} ${limit}`))
      .rows
  }
  const first = await read(table.columns, NOTHING)
  const hasMore = first.length === SAMPLE_ROWS
  const backwards = sql`order by ${sql.join(table.key.map((name) => sql`${sql.id(name)} desc`))}`
  const rows = hasMore && table.key.length > 0 ? [...first, ...(await read(table.columns, backwards))] : first

  const sample = new Map<FoundColumn, unknown[]>()
  for (const [at, column] of table.columns.entries()) {
    const seen = rows.map((row) => row[at]).filter((value) => value !== null)
    // Only its values can say what a loose column holds, so they are worth a search.
    const isSparse = seen.length === 0 && hasMore && column.fit === 'loose'
    sample.set(column, isSparse ? (await read([column], sql`where ${sql.id(column.name)} is not null`)).flat() : seen)
  }
  return sample
}

/** Whether every row has a value in each of these columns, and no two rows have the same ones. */
export async function couldBeKey({ run }: Session, table: string, columns: readonly string[]): Promise<boolean> {
  const list = sql.join(columns.map((name) => sql.id(name)))
  const empty = sql.join(
    columns.map((name) => sql` or ${sql.id(name)} is null`),
    NOTHING,
  )
  const { rows } = await run(sql`select count(*) from
    (select 1 as one from ${sql.id(table)} group by ${list} having count(*) > 1${empty}) as clashes`)
  return Number(rows[0]?.[0]) === 0
}
