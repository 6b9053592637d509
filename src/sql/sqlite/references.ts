import { hasCode } from '../database-error.ts'
import type { RunSql } from '../ddl.ts'
import { sql } from '../sql.ts'

export interface BrokenReferences {
  readonly table: string
  readonly parent: string
  readonly count: number
}

/** The rows that refer to missing ones. Most programs leave SQLite's foreign keys off, so old databases have some. */
export async function brokenReferences(run: RunSql): Promise<BrokenReferences[]> {
  const broken: BrokenReferences[] = []
  for (const [table] of (await run("select name from sqlite_schema where type = 'table'")).rows) {
    try {
      const { rows } = await run(sql`select parent, count(*) from pragma_foreign_key_check(${table}) group by 1`)
      for (const [parent, count] of rows) broken.push({ table: `${table}`, parent: `${parent}`, count: Number(count) })
    } catch (error) {
      // A foreign key to columns that are not unique cannot be checked at all.
      if (hasCode(error, 'timeout') || !/foreign key mismatch/.test((error as Error).message)) throw error
    }
  }
  return broken
}

/** One place with more broken references than before. A renamed table's count only moves, so the total decides. */
export function newlyBroken(
  before: readonly BrokenReferences[],
  after: readonly BrokenReferences[],
): BrokenReferences | undefined {
  const total = (all: readonly BrokenReferences[]): number => all.reduce((sum, { count }) => sum + count, 0)
  if (total(after) <= total(before)) return undefined
  return after.find(
    (now) => now.count > total(before.filter(({ table, parent }) => table === now.table && parent === now.parent)),
  )
}
