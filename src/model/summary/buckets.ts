import { dateKind } from '../../fields/kinds/time.ts'
import type { Period } from '../../sql/grammar.ts'
import { type Sql, sql } from '../../sql/sql.ts'
import { wholeNumber } from '../../sql/standard.ts'
import { invalidQuery } from '../query/condition.ts'
import type { Scope } from '../query/scope.ts'
import type { Term } from '../query/term.ts'
import { type Predicate, whereClause } from '../query/where.ts'
import type { Output } from './outputs.ts'
import { type Offset, offsetReader, offsetsIn } from './time-zones.ts'

export const PERIODS: readonly Period[] = ['day', 'week', 'month', 'year']

const DATE_KIND = dateKind({})
const ZERO = sql`0`

/** The first day of the period that a term's value lies in. */
export function bucketOutput(name: string, period: Period, term: Term, timeZone = 'UTC'): Output {
  if (term.kind.name !== 'date' && term.kind.name !== 'instant') {
    throw invalidQuery(`"${term.name}" is neither a date nor an instant, so it has no ${period}.`)
  }
  offsetReader(timeZone)
  return {
    name,
    kind: DATE_KIND,
    period,
    nullable: term.nullable,
    async input(scope, where) {
      const { grammar } = scope
      const value = term.sql(scope)
      if (term.kind.name === 'date') return grammar.startOf(period, value)
      const offset =
        timeZone === 'UTC' ? ZERO : offsetSql(value, offsetsIn(timeZone, await yearsOf(value, scope, where)), scope)
      return grammar.startOf(period, grammar.localDate(value, offset))
    },
  }
}

async function yearsOf(instant: Sql, { grammar, table, source }: Scope, where: Predicate): Promise<number[]> {
  const year = grammar.startOf('year', grammar.localDate(instant, ZERO))
  const { rows } = await table.connection.read(sql`select distinct ${year} from ${source}${whereClause(where)}`)
  return rows.flatMap(([date]) => (date === null ? [] : Number(String(date).slice(0, 4))))
}

/**
 * SQLite knows no time zones, and MariaDB only those that someone has loaded. So the offsets of the years in question
 * are written into the statement, as a binary search.
 */
function offsetSql(instant: Sql, offsets: readonly Offset[], scope: Scope): Sql {
  if (offsets.length < 2) return wholeNumber(offsets[0]?.seconds ?? 0)
  const half = offsets.length >> 1
  const change = scope.grammar.encode(new Date((offsets[half] as Offset).from), { type: 'instant' })
  const [before, after] = [offsets.slice(0, half), offsets.slice(half)].map((part) => offsetSql(instant, part, scope))
  return sql`case when ${instant} < ${change} then ${before} else ${after} end`
}
