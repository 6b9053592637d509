import { Invalid, type Problem, StaleRow } from '../core/errors.ts'
import { type Message, message } from '../core/message.ts'
import { type Refusal, refuse } from '../fields/kind.ts'
import { hasCode } from '../sql/database-error.ts'
import type { Reader } from './conventions.ts'
import type { Entry } from './entry.ts'
import { RefusedFiles } from './files.ts'
import { type Layout, locate } from './layout.ts'
import { spoken } from './texts.ts'

const VIOLATIONS = {
  unique_violation: [refuse('This is already taken.', undefined, 'unique'), message('This exists already.')],
  foreign_key_violation: [
    refuse('Choose one of the options.', undefined, 'choice'),
    message('This cannot be done, because of something that it is tied to.'),
  ],
  not_null_violation: [
    refuse('This field is required.', undefined, 'required'),
    message('A required value is missing.'),
  ],
} as const

/** The field's bounds as the visitor would write them. */
function boundsOf(entry: Entry, reader: Reader): Record<string, string> {
  const { kind } = entry.field
  if (kind.name === 'file') return {}
  const isCount = entry.multiple || (['text', 'json', 'bytes'].includes(kind.column.type) && kind.name !== 'dateRange')
  const bounds = (['min', 'max'] as const).flatMap((side) => {
    const bound = (entry.multiple ? entry[side] : undefined) ?? kind.limits[side]
    return bound === undefined ? [] : [[side, isCount ? String(bound) : spoken(entry, bound, reader)]]
  })
  return Object.fromEntries(bounds)
}

/** What to tell the visitor: the form's own text for the rule if it has one, and else Purlin's. */
export function complaint(entry: Entry, refusal: Refusal, reader: Reader): Message {
  const { message: usual, rule = 'invalid' } = refusal
  const own = entry.messages?.[rule]
  const values = { ...usual.values, ...boundsOf(entry, reader) }
  const problem = own === undefined ? { ...usual, values } : { text: own, values }
  if (!(refusal instanceof RefusedFiles)) return problem
  return message('Not uploaded: {names}. {problem}', {
    names: refusal.names.join(', '),
    problem: reader.ctx.t(problem),
  })
}

/** What to tell the visitor about an error from storing their values. Undefined if it is not theirs to put right. */
export function problemsOf(error: unknown, layout: Layout, reader: Reader): readonly Problem[] | undefined {
  if (error instanceof Invalid) return error.problems
  if (error instanceof StaleRow)
    return [{ message: message('Someone changed this in the meantime. Check your entries, and save again.') }]
  if (!hasCode(error, 'unique_violation', 'foreign_key_violation', 'not_null_violation')) return undefined

  const [beside, above] = VIOLATIONS[error.code as keyof typeof VIOLATIONS]
  const problems = error.fields.flatMap((field) => {
    const { entry } = locate(layout, field)
    return entry ? { field, message: complaint(entry, beside, reader) } : []
  })
  return problems.length > 0 ? problems : [{ message: above }]
}
