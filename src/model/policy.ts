import { PurlinError } from '../core/errors.ts'
import { refuseUnknownOptions } from '../core/options.ts'
import { suggest } from '../core/suggest.ts'
import type { Actor } from './actor.ts'
import type { AnyModel } from './model.ts'
import { SpecialFilter } from './query/condition.ts'
import type { Filter } from './query-types.ts'
import type { FieldName } from './row-types.ts'

export const ACTIONS = ['read', 'create', 'update', 'delete', 'restore', 'purge', 'history', 'share'] as const

/** What a policy can allow to be done with a row. */
export type Action = (typeof ACTIONS)[number]

type Rule<F> = (user: Actor) => boolean | F

interface RulesOf<F, Name extends string> extends Readonly<Partial<Record<Action, Rule<F>>>> {
  /** What anyone may do, guests too. A function is asked anew for each query. */
  readonly public?: Readonly<Partial<Record<Action, boolean | F | (() => boolean | F)>>>
  /**
   * Lets grants on single rows add to, and denials take from, the rules for `read`, `update` and `delete`. With `manual`,
   * they count only where a rule says `granted()` or `denied()`.
   */
  readonly grants?: boolean | 'manual'
  /** Opens a restricted field on the rows that match, for users without its permission. */
  readonly fields?: Readonly<Partial<Record<Name, { readonly read?: Rule<F>; readonly write?: Rule<F> }>>>
}

export type Rules<M extends AnyModel> = RulesOf<Filter<M>, FieldName<M>>
export type AnyRules = RulesOf<object, string>

/** Who may do what with a model's rows. Made by `policy()`. */
export interface Policy {
  readonly model: AnyModel
  readonly rules: AnyRules
}

/**
 * Declares who may do what. A rule gives `true`, `false`, or a filter for the rows that it allows. An action without a
 * rule needs the permission `<model>.<action>`.
 *
 * @example policy(Ticket, { read: (user) => user.can('ticket.manage') || { authorId: user.id } })
 */
export function policy<M extends AnyModel>(model: M, rules: NoInfer<Rules<M>>): Policy {
  const subject = `The policy of "${model.name}"`
  refuseUnknownOptions(subject, rules, [...ACTIONS, 'public', 'fields', 'grants'])
  refuseUnknownOptions(`${subject}, under public,`, rules.public ?? {}, ACTIONS)
  for (const [name, opening] of Object.entries((rules as AnyRules).fields ?? {})) {
    refuseUnknownOptions(`${subject}, under fields.${name},`, opening ?? {}, ['read', 'write'])
    if (
      typeof opening !== 'function' &&
      Object.values(opening ?? {}).every((rule) => rule === undefined || typeof rule === 'function')
    )
      continue
    throw new PurlinError('invalid_policy', `${subject} opens "${name}" without a rule for read or write.`, {
      fix: `Write ${name}: { read: (user) => … }.`,
    })
  }
  if (![undefined, true, false, 'manual'].includes(rules.grants))
    throw new PurlinError('invalid_policy', `${subject} cannot have grants: ${JSON.stringify(rules.grants)}.`, {
      fix: "Give true, false or 'manual'.",
    })
  for (const action of ACTIONS) {
    if (rules[action] === undefined || typeof rules[action] === 'function') continue
    throw new PurlinError('invalid_policy', `${subject} has a rule for ${action} that is not a function.`, {
      fix: `Write ${action}: (user) => …, or put it under public if it is for guests too.`,
    })
  }
  return { model, rules: rules as AnyRules }
}

/**
 * A filter for the rows that the visitor may do this with. In a rule, it defers to a related model's own policy.
 *
 * @example ctx.db(Ticket).where(allowed('update'))
 */
export function allowed(action: Action): SpecialFilter {
  checkAction(action)
  return new SpecialFilter(() => ({ is: 'allowed', action }), `allowed('${action}')`)
}

export function checkAction(action: Action): Action {
  if (ACTIONS.includes(action)) return action
  throw new PurlinError('invalid_policy', `"${action}" is not an action.`, { fix: suggest(action, ACTIONS) })
}
