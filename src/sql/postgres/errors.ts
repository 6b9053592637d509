import { type DatabaseError, failure, type ViolationCode, violation } from '../database-error.ts'

interface PostgresError {
  readonly code?: string
  readonly severity?: string
  readonly detail?: string
  readonly table?: string
  readonly column?: string
  readonly constraint?: string
}

const VIOLATIONS = new Map<string, ViolationCode>([
  ['23505', 'unique_violation'],
  ['23503', 'foreign_key_violation'],
  ['23001', 'foreign_key_violation'],
  ['23502', 'not_null_violation'],
])

/** Reads the columns from `Key (desk_id, "Number")=(1, 7) already exists.` */
function keyColumns(detail = ''): string[] | undefined {
  return /\((.*?)\)=\(/
    .exec(detail)?.[1]
    ?.split(', ')
    .map((name) => name.replace(/^"|"$/g, '').replaceAll('""', '"'))
}

export function translateError(error: unknown): DatabaseError {
  const { code = '', severity, detail, table, column, constraint } = error as PostgresError
  const violated = VIOLATIONS.get(code)
  if (violated) return violation(violated, { table, constraint, columns: column ? [column] : keyColumns(detail) })
  // The detail of any other broken constraint is the whole row, secrets included.
  if (code.startsWith('23')) Object.assign(error as Error, { detail: undefined })
  if (code === '40P01' || code === '40001') return failure('deadlock', error)
  if (code === '57014' || code === '55P03') return failure('timeout', error)
  // An error without a severity comes from the socket, not from the server.
  const isLost = severity === undefined || /^(?:08(?!P01)|57P|25P03)/.test(code)
  return failure(isLost ? 'connection_lost' : 'statement_failed', error)
}

/** Whether a prepared statement may have failed only because its tables have changed since. */
export function isOutdatedPlan(error: unknown): boolean {
  return ['0A000', '42804', '42883', '26000'].includes((error as PostgresError).code ?? '')
}
