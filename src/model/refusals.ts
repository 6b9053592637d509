import { Forbidden, NOT_ALLOWED, NOTHING_FOUND, NotFound, PurlinError } from '../core/errors.ts'
import { because } from '../core/explanation.ts'
import { inEnglish, message } from '../core/message.ts'
import type { Access, Caller } from './access.ts'
import { describeRule, explain } from './explain.ts'
import type { Action } from './policy.ts'
import type { Condition } from './query/condition.ts'
import type { Spec } from './query/spec.ts'
import type { Table } from './schema/table.ts'

/** The same error for a row that is hidden as for one that is not there. */
export function missingRow(caller: Caller, { table, where }: Pick<Spec, 'table' | 'where'>): NotFound {
  return because(new NotFound(`There is no such ${table.label.toLowerCase()}.`, NOTHING_FOUND), async () => {
    const { allowed, reasons } = await explain(caller, table, where, 'read')
    return allowed ? [] : reasons
  })
}

/** `row` singles out the row that was refused, if it was one. */
export function refusal({ caller, actor }: Access, table: Table, action: Action, row?: Condition): Forbidden {
  const problem = table.model.options.readOnly
    ? `"${table.name}" is read-only, so nobody can ${action} its rows.`
    : `You are not allowed to ${action === 'history' ? 'see the history of' : action} this ${table.label.toLowerCase()}.`
  return because(new Forbidden(problem, NOT_ALLOWED), async () =>
    row === undefined ? describeRule(actor, table, action) : (await explain(caller, table, row, action)).reasons,
  )
}

export function tooManyRelated(max: number): PurlinError {
  const brief = message(
    'This would load more than {max} related rows. Ask for fewer rows, or list those by themselves.',
    { max },
  )
  return new PurlinError('too_many_rows', inEnglish(brief), { status: 400, brief })
}

const refusedWrites = new WeakMap<Forbidden, { access: Access; table: Table; actions: readonly Action[] }>()

export function refusedValues(access: Access, table: Table, action: Action): Forbidden {
  const problem = `You are not allowed to give this ${table.label.toLowerCase()} these values.`
  const error = new Forbidden(problem, message('You are not allowed to save these values.'))
  const actions = action === 'create' ? [action] : (['read', action] as const)
  refusedWrites.set(error, { access, table, actions })
  return because(error, () => [
    'The row must match the rules as it would be after the write.',
    ...actions.flatMap((one) => describeRule(access.actor, table, one)),
  ])
}

/** If the error is that a model's rules have refused some values: the fields that those rules look at. */
export function fieldsBehind(error: Forbidden, model: string): string[] {
  const write = refusedWrites.get(error)
  if (write?.table.name !== model) return []
  return write.actions.flatMap((action) => fieldsIn(write.access.rule(write.table, action)))
}

function fieldsIn(condition: Condition): string[] {
  if (typeof condition === 'boolean') return []
  if (condition.is === 'test') return [condition.term.name]
  if (condition.is === 'related') return condition.step.near.map(({ name }) => name)
  if (condition.is === 'not') return fieldsIn(condition.part)
  return 'parts' in condition ? condition.parts.flatMap(fieldsIn) : []
}
