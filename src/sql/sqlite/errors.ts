import { DatabaseError, failure, type Violated, violation } from '../database-error.ts'

const BUSY = 5
const LOCKED = 6
const CANNOT_OPEN = 14
const NOT_A_DATABASE = 26
const FOREIGN_KEY = 787
const NOT_NULL = 1299
const PRIMARY_KEY = 1555
const UNIQUE = 2067
const ROW_ID = 2579

/** The package for Node 20 gives no code when a statement that returns rows fails as it runs. */
const CODES_BY_MESSAGE = [
  ['UNIQUE constraint failed', UNIQUE],
  ['NOT NULL constraint failed', NOT_NULL],
  ['database is locked', BUSY],
  ['database table is locked', LOCKED],
] as const

function extendedCode(error: unknown): number {
  const { errcode, message } = error as { errcode?: number; message?: string }
  return errcode ?? CODES_BY_MESSAGE.find(([start]) => message?.startsWith(start))?.[1] ?? 0
}

/** Whether another process holds the lock that the statement needs. */
export function isBusy(error: unknown): boolean {
  return [BUSY, LOCKED].includes(extendedCode(error) & 0xff)
}

/** Reads `UNIQUE constraint failed: ticket.desk_id, ticket.number`. An index on expressions gives only its name. */
function violated(text: string): Violated {
  const index = /^[^:]*: index '(.*)'$/s.exec(text)?.[1]
  if (index !== undefined) return { constraint: index.replaceAll("''", "'") }
  const places = text.slice(text.indexOf(': ') + 2).split(', ')
  return { table: places[0]?.split('.')[0], columns: places.map((place) => place.slice(place.indexOf('.') + 1)) }
}

export function translateError(error: unknown): DatabaseError {
  if (error instanceof DatabaseError) return error
  const code = extendedCode(error)
  const text = (error as Error).message
  if ([UNIQUE, PRIMARY_KEY, ROW_ID].includes(code)) return violation('unique_violation', violated(text))
  if (code === NOT_NULL) return violation('not_null_violation', violated(text))
  // A "restrict" rule reports itself as a trigger.
  if (code === FOREIGN_KEY || text.startsWith('FOREIGN KEY')) return violation('foreign_key_violation', {})
  if (isBusy(error)) return failure('timeout', error)
  return failure([CANNOT_OPEN, NOT_A_DATABASE].includes(code & 0xff) ? 'connection_failed' : 'statement_failed', error)
}
