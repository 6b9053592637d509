import { DatabaseError, failure, violation } from '../database-error.ts'

const DUPLICATE = [1062, 1586]
const FOREIGN_KEY = [1216, 1217, 1451, 1452]
const NOT_NULL = [1048, 1364]
// MariaDB reports a conflict under snapshot isolation as 1020.
const DEADLOCK = [1213, 1020]
const TIMEOUT = [1205, 1969, 3024]
const CONNECTION_ENDED = [1053, 1927, 4031]

export function translateError(error: unknown): DatabaseError {
  if (error instanceof DatabaseError) return error
  const { errno = 0, sqlState, message } = error as { errno?: number; sqlState?: string; message: string }
  if (DUPLICATE.includes(errno)) {
    // MySQL puts the table before the index's name, and MariaDB does not.
    return violation('unique_violation', { constraint: /for key '(?:[^'.]*\.)?([^']*)'$/.exec(message)?.[1] })
  }
  if (FOREIGN_KEY.includes(errno)) {
    const [, table, constraint, columns] = /`([^`]+)`, CONSTRAINT `([^`]+)` FOREIGN KEY \(`(.*?)`\)/.exec(message) ?? []
    return violation('foreign_key_violation', { table, constraint, columns: columns?.split('`, `') })
  }
  if (NOT_NULL.includes(errno)) return violation('not_null_violation', { columns: /'(.*)' /.exec(message)?.slice(1) })
  if (DEADLOCK.includes(errno)) return failure('deadlock', withoutSql(error))
  if (TIMEOUT.includes(errno)) return failure('timeout', withoutSql(error))
  // An error without a state comes from the socket, not from the server.
  const isLost = sqlState === undefined || CONNECTION_ENDED.includes(errno)
  return failure(isLost ? 'connection_lost' : 'statement_failed', withoutSql(error))
}

/** mysql2 attaches the statement with its values filled in, and a logger would print them. */
function withoutSql(error: unknown): unknown {
  return Object.assign(error as Error, { sql: undefined })
}
