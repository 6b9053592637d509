import type { Result, Statement } from './driver.ts'
import { Outline } from './outline.ts'

/**
 * Runs a statement and, if it is an insert, reports its keys by means of `returning`. `findKey` is the query for the
 * quoted name of a table's numbered column.
 */
export async function runWithKeys(
  { wantsKeys: _, ...statement }: Statement,
  findKey: (table: string) => Statement,
  run: (statement: Statement) => Promise<Result>,
): Promise<Result> {
  const { verb, outer, target } = new Outline(statement.text)
  const inserts = /^(?:insert|replace)$/.test(verb) && !/\breturning\b|\bdo\s+update\b|;/i.test(outer)
  const column = inserts && target && (await run(findKey(target))).rows[0]?.[0]
  if (!column) return run(statement)
  const { rows, affected } = await run({ ...statement, text: `${statement.text}\nreturning ${String(column)}` })
  return { rows: [], affected, insertedIds: rows.map(([key]) => Number(key)), columns: () => [] }
}
