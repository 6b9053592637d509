import { PurlinError } from '../../core/errors.ts'
import type { Connection } from '../../sql/connection.ts'
import type { Result, Statement } from '../../sql/driver.ts'
import type { Grammar } from '../../sql/grammar.ts'
import { Outline } from '../../sql/outline.ts'
import type { AnyRow } from '../row-types.ts'
import type { Table } from '../schema/table.ts'
import { withFields } from './violations.ts'

const TRANSACTION_CONTROL =
  /^[\s;]*(?:begin(?!\s+not\s+atomic)|(?:start|prepare)\s+transaction|commit|end|rollback|abort|savepoint|release|xa|set\b.*\bautocommit)\b/is
const SCHEMA_CHANGE =
  /^\s*(?:(?:create|drop)(?!\s+(?:or\s+replace\s+)?temporary)|alter|truncate|rename|lock|grant|revoke|analyze|optimize|check|repair|flush)\b/i
const SORTED_BY_VALUE =
  /\b(?:order|group)\s+by\s+(?:[\w.~]+(?:\s+(?:asc|desc))?\s*,\s*)*(?:\?|\$\d+)\s*(?:$|[,);]|(?:asc|desc|nulls|limit|having|order)\b)/i

export function invalidSql(problem: string, fix?: string): PurlinError {
  return new PurlinError('invalid_sql', problem, { fix })
}

/** Refuses the slips with values that a database would pass over in silence. */
function checkedOutline({ text, values }: Statement, grammar: Grammar): Outline {
  const outline = new Outline(text, grammar.quoting)
  // A marker within quotes is only text, and MariaDB would go on to ignore its value.
  for (let position = 1, from = 0; position <= values.length; position++) {
    from = outline.words.indexOf(grammar.placeholder(position), from) + 1
    if (from > 0) continue
    throw invalidSql('A value was bound inside quotes or a comment.', "Bind the whole text, such as '%' + word + '%'.")
  }
  if ((grammar.countMarkers?.(outline.words) ?? 0) > values.length) {
    throw invalidSql(
      'This SQL has a marker, such as ? or :name, that has no value.',
      'Write the value itself into the template, after a dollar sign and in braces.',
    )
  }
  if (SORTED_BY_VALUE.test(outline.words)) {
    throw invalidSql(
      'A value was bound after "order by" or "group by", where it is the same for every row.',
      'To name a column, use sql.id(name).',
    )
  }
  return outline
}

/** Runs hand-written SQL, unless it would end a transaction behind Purlin's back. */
export async function runRaw(connection: Connection, statement: Statement, tables: readonly Table[]): Promise<Result> {
  const outline = checkedOutline(statement, connection.grammar)
  if (TRANSACTION_CONTROL.test(outline.words)) {
    throw invalidSql(
      'Hand-written SQL cannot begin or end a transaction.',
      'Each statement may run on another connection. Use db.transaction().',
    )
  }
  if (connection.grammar.schemaChangeCommits && connection.inTransaction && SCHEMA_CHANGE.test(outline.words)) {
    throw invalidSql(
      'On this database, that statement would commit the transaction around it.',
      'Run it outside db.transaction(), or in a migration.',
    )
  }
  try {
    // A plan kept for "select *" would not survive a change to its table.
    return await connection.run({ ...statement, fresh: true }, !outline.onlyReads)
  } catch (error) {
    const own = tables.filter((table) => table.connection === connection)
    throw withFields(error, outline.target, own)
  }
}

export function streamRaw(connection: Connection, statement: Statement, size: number): AsyncGenerator<Result> {
  if (checkedOutline(statement, connection.grammar).onlyReads) return connection.stream(statement, size)
  throw notAQuery('streamed')
}

export function notAQuery(action: string): PurlinError {
  return invalidSql(`Only a query that changes nothing can be ${action}.`, 'Use all() or run().')
}

export type Decoders = ReadonlyMap<string, (stored: unknown) => unknown>

/** Rows as objects, decoded as far as the database tells what its columns are. */
export function rowsOf({ rows, columns }: Result, grammar: Grammar, decoders?: Decoders): AnyRow[] {
  if (rows.length === 0) return []
  const readers = columns().map(({ name, type }) => ({
    name,
    decode: decoders?.get(name) ?? (type && grammar.decoder(type)),
  }))
  return rows.map((raw) =>
    Object.fromEntries(
      readers.map(({ name, decode }, at) => [name, raw[at] === null || !decode ? raw[at] : decode(raw[at])]),
    ),
  )
}
