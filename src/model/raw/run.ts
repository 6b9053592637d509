import { PurlinError } from '../../core/errors.ts'
import type { Connection } from '../../sql/connection.ts'
import type { Result, Statement } from '../../sql/driver.ts'
import type { Grammar } from '../../sql/grammar.ts'
import type { AnyRow } from '../row-types.ts'

const QUOTED_OR_COMMENT = /'(?:[^']|'')*'|"[^"]*"|`[^`]*`|--[^\n]*|\/\*[\s\S]*?\*\//g
const TRANSACTION_CONTROL =
  /^\s*(?:begin|start\s+transaction|commit|end|rollback|abort|savepoint|release|set\s+autocommit)\b/i
const SCHEMA_CHANGE = /^\s*(?:(?:create|drop)(?!\s+temp)|alter|truncate|rename|lock|grant|revoke|analyze|optimize)\b/i

/** A statement's own words, without its texts, quoted names and comments. */
export function bareWords(text: string): string {
  return text.replace(QUOTED_OR_COMMENT, ' ')
}

/** Runs hand-written SQL, unless it would end a transaction behind Purlin's back. */
export function runRaw(connection: Connection, statement: Statement): Promise<Result> {
  const words = bareWords(statement.text)
  if (TRANSACTION_CONTROL.test(words)) {
    throw new PurlinError('invalid_sql', 'Hand-written SQL cannot begin or end a transaction.', {
      fix: 'Each statement may run on another connection. Use db.transaction().',
    })
  }
  if (connection.grammar.schemaChangeCommits && connection.inTransaction && SCHEMA_CHANGE.test(words)) {
    throw new PurlinError('invalid_sql', 'On this database, that statement would commit the transaction around it.', {
      fix: 'Run it outside db.transaction(), or in a migration.',
    })
  }
  const onlyReads =
    /^[\s(]*(?:select|values|with)\b/i.test(words) &&
    !/(?<!\bfor\s+(?:no\s+key\s+)?)\b(?:insert|update|delete|into)\b/i.test(words)
  return connection.run(statement, !onlyReads)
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
