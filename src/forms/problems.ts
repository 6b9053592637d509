import { Invalid, type Problem, StaleRow } from '../core/errors.ts'
import { message } from '../core/message.ts'
import { hasCode } from '../sql/database-error.ts'
import type { Entry } from './entry.ts'

const VIOLATIONS = {
  unique_violation: [message('This is already taken.'), message('This exists already.')],
  foreign_key_violation: [
    message('Choose one of the options.'),
    message('This cannot be done, because of something that it is tied to.'),
  ],
  not_null_violation: [message('This field is required.'), message('A required value is missing.')],
} as const

/** What to tell the visitor about an error from storing their values. Undefined if it is not theirs to put right. */
export function problemsOf(error: unknown, entries: readonly Entry[]): readonly Problem[] | undefined {
  if (error instanceof Invalid) return error.problems
  if (error instanceof StaleRow)
    return [{ message: message('Someone changed this in the meantime. Check your entries, and save again.') }]
  if (!hasCode(error, 'unique_violation', 'foreign_key_violation', 'not_null_violation')) return undefined

  const [beside, above] = VIOLATIONS[error.code as keyof typeof VIOLATIONS]
  const fields = error.fields.filter((field) => entries.some(({ name }) => name === field))
  return fields.length > 0 ? fields.map((field) => ({ field, message: beside })) : [{ message: above }]
}
