import { PurlinError } from '../core/errors.ts'

export type DatabaseErrorCode =
  | 'connection_failed'
  | 'connection_lost'
  | 'deadlock'
  | 'timeout'
  | 'statement_failed'
  | 'unique_violation'
  | 'foreign_key_violation'
  | 'not_null_violation'

/** As much as the database told about a broken constraint. */
export interface Violated {
  readonly table?: string | undefined
  readonly constraint?: string | undefined
  readonly columns?: readonly string[] | undefined
}

export interface DatabaseErrorDetails extends Violated {
  readonly fields?: readonly string[]
  readonly fix?: string
  readonly cause?: unknown
}

const STATUS: Record<DatabaseErrorCode, number> = {
  connection_failed: 503,
  connection_lost: 503,
  deadlock: 503,
  timeout: 503,
  statement_failed: 500,
  unique_violation: 409,
  foreign_key_violation: 409,
  not_null_violation: 422,
}

/** The database could not be reached, or refused a statement. `code` says which, in the same words on every database. */
export class DatabaseError extends PurlinError<DatabaseErrorCode> {
  /** For a violation in a write through a model: the fields concerned, named as in the row. */
  readonly fields: readonly string[]
  readonly table: string | undefined
  readonly constraint: string | undefined
  readonly columns: readonly string[]

  constructor(code: DatabaseErrorCode, problem: string, details: DatabaseErrorDetails = {}) {
    super(code, problem, { status: STATUS[code], fix: details.fix, cause: details.cause })
    this.fields = details.fields ?? []
    this.table = details.table
    this.constraint = details.constraint
    this.columns = details.columns ?? []
  }
}

const VIOLATIONS = {
  unique_violation: 'Another row already has this value',
  foreign_key_violation: 'A row would be left referring to one that does not exist',
  not_null_violation: 'A required value is missing',
}

export type ViolationCode = keyof typeof VIOLATIONS

/** The driver's own error is left out, because it quotes the values, and those may be secret. */
export function violation(code: ViolationCode, violated: Violated): DatabaseError {
  const place = violated.columns?.join(', ') || violated.constraint
  return new DatabaseError(code, `${VIOLATIONS[code]}${place ? ` (${place})` : ''}.`, violated)
}

const FAILURES = {
  connection_failed: ['Could not connect to the database', 'Check that it is running and that its URL is right.'],
  connection_lost: ['The connection to the database was lost', 'The next query will use a new one.'],
  deadlock: ['The transaction clashed with another and was rolled back', 'Run it again, or give it { retries }.'],
  timeout: [
    'The database did not answer in time',
    'Look for a slow query or a long transaction, or raise the time-out.',
  ],
  statement_failed: ['The database refused a statement', undefined],
} as const

/** The error for any failure but a broken constraint. `cause` is the driver's own error, or a reason as text. */
export function failure(code: keyof typeof FAILURES, cause: unknown): DatabaseError {
  const [problem, fix] = FAILURES[code]
  // When every address of a host refuses, Node gives an error with a code and no message.
  const { message, code: systemCode } = cause as { message?: string; code?: string }
  const reason = (message || systemCode || String(cause)).replace(/\.$/, '')
  return new DatabaseError(code, `${problem}: ${reason}.`, fix ? { fix, cause } : { cause })
}

export function hasCode(error: unknown, ...codes: DatabaseErrorCode[]): error is DatabaseError {
  return error instanceof DatabaseError && codes.includes(error.code)
}
