import { DatabaseError, failure, violation } from '../database-error.ts'

const DUPLICATE = [1062, 1586]
const FOREIGN_KEY = [1216, 1217, 1451, 1452]
const NOT_NULL = [1048, 1364]
// MariaDB reports a conflict under snapshot isolation as 1020.
const DEADLOCK = [1213, 1020]
const TIMEOUT = [1205, 1969, 3024, 3572]
const CONNECTION_ENDED = [1053, 1927, 4031]
const PACKET_TOO_LARGE = 1153
const READ_ONLY_SERVER = [1290, 1836]
const TOO_MANY_PREPARED = 1461

/** mysql2's own words for these name options that Purlin does not have. */
const SIGN_IN_PROBLEMS = [
  [/RSA public key/, 'the account’s password can only be sent encrypted', 'Set the option tls, or use a socket.'],
  [
    /unknown plugin|mysql_clear_password/,
    'the account signs in by a plugin that is not supported',
    'Give it mysql_native_password, caching_sha2_password or unix_socket.',
  ],
] as const

function numberOf(error: unknown): number {
  return (error as { errno?: number }).errno ?? 0
}

/** The server hangs up after too large a packet. One that has become read-only may have a successor at its address. */
export function spendsConnection(error: unknown): boolean {
  return numberOf(error) === PACKET_TOO_LARGE || READ_ONLY_SERVER.includes(numberOf(error))
}

export function isOutOfStatements(error: unknown): boolean {
  return numberOf(error) === TOO_MANY_PREPARED
}

export function connectionFailure(cause: Error): DatabaseError {
  const [, reason, fix] = SIGN_IN_PROBLEMS.find(([words]) => words.test(cause.message)) ?? []
  if (!fix) return failure('connection_failed', cause)
  return new DatabaseError('connection_failed', `Could not connect to the database: ${reason}.`, { fix, cause })
}

export function tooLarge(limit: number): DatabaseError {
  return new DatabaseError('statement_failed', `A statement is larger than the ${limit} bytes that the server takes.`, {
    fix: 'Send less at once, or raise the server’s max_allowed_packet.',
  })
}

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
