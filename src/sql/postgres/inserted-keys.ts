import type { Result, Statement } from '../driver.ts'

const INSERT = /^\s*insert\s+into\s+((?:"[^"]+"|[\p{L}\p{N}_$.])+)/iu

const GENERATED_COLUMN = `select quote_ident(attname) from pg_attribute
  where attrelid = to_regclass($1) and attnum > 0 and not attisdropped
    and pg_get_serial_sequence(cast(cast(attrelid as regclass) as text), attname) is not null`

/** PostgreSQL reports a generated key only to a statement that asks for its column by name. */
export async function insertWithKeys(
  { text, values }: Statement,
  run: (statement: Statement) => Promise<Result>,
): Promise<Result> {
  const table = /\breturning\b|\bdo\s+update\b/i.test(text) ? undefined : INSERT.exec(text)?.[1]
  const column = table && (await run({ text: GENERATED_COLUMN, values: [table] })).rows[0]?.[0]
  if (!column) return run({ text, values })
  const { rows, affected } = await run({ text: `${text}\nreturning ${String(column)}`, values })
  return { rows: [], affected, insertedIds: rows.map(([key]) => Number(key)), columns: () => [] }
}
