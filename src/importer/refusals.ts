import { Invalid, type Problem, PurlinError, StaleRow } from '../core/errors.ts'
import { message } from '../core/message.ts'
import { hasCode } from '../sql/database-error.ts'

const VIOLATIONS = {
  unique_violation: message('This is already taken.'),
  foreign_key_violation: message('There is no such row to refer to.'),
  not_null_violation: message('This field is required.'),
}

/** What is wrong with a row that could not be written. An error that is not the row's fault is thrown again. */
export function problemsBehind(error: unknown, showsCauses: boolean): readonly Problem[] {
  if (error instanceof Invalid) return error.problems
  if (error instanceof StaleRow)
    return [{ field: 'version', message: message('Someone has changed this row since the file was made.') }]
  if (hasCode(error, 'unique_violation', 'foreign_key_violation', 'not_null_violation')) {
    const complaint = VIOLATIONS[error.code as keyof typeof VIOLATIONS]
    return error.fields.length > 0
      ? error.fields.map((field) => ({ field, message: complaint }))
      : [{ message: complaint }]
  }
  if (hasCode(error, 'statement_failed'))
    return [{ message: showsCauses ? { text: error.message } : message('The database has refused these values.') }]
  if (error instanceof PurlinError && error.status < 500) return [{ message: error.brief ?? { text: error.message } }]
  throw error
}
