import type { Column } from '../../model/schema/column.ts'
import type { Table } from '../../model/schema/table.ts'
import type { Connection } from '../../sql/connection.ts'
import { render } from '../../sql/render.ts'
import { sql } from '../../sql/sql.ts'
import type { Finding } from './finding.ts'

const MOST_READ = 1000
const MOST_SHOWN = 5

async function strayValues(connection: Connection, { grammar, quoted }: Table, column: Column): Promise<unknown[]> {
  const statement = sql`select distinct ${column.read(sql.raw(column.quoted))} from ${quoted} ${grammar.limit(MOST_READ, 0)}`
  const { rows } = await connection.run({ ...render(statement, grammar), fresh: true }, false)
  const offered = new Set<unknown>(column.kind.limits.choices?.map(({ value }) => value))
  return [...new Set(rows.flatMap(([stored]) => column.decode(stored) ?? []))].filter((value) => !offered.has(value))
}

/** Taking a choice away needs no migration, so nothing else notices the rows that still hold it. */
export async function findUnknownChoices(connection: Connection, tables: readonly Table[]): Promise<Finding[]> {
  const findings: Finding[] = []
  for (const table of tables) {
    for (const column of table.stored.filter(({ kind, field }) => kind.limits.choices && !field.settings.secret)) {
      const values = (await strayValues(connection, table, column)).map((value) => JSON.stringify(value)).sort()
      if (values.length === 0) continue
      findings.push({
        code: 'unknown_choice',
        problem: `${table.name}.${column.name} holds values that are not among its choices: ${values.slice(0, MOST_SHOWN).join(', ')}.`,
        fix: 'Offer them again, or change those rows in a data step: purlin migrate make --data',
      })
    }
  }
  return findings
}
