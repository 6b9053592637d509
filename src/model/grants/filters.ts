import { PurlinError } from '../../core/errors.ts'
import { mentioned } from '../annotations/filter.ts'
import { allOf, SpecialFilter } from '../query/condition.ts'
import type { Scope } from '../query/scope.ts'
import { GRANTABLE, type Grantable, grantsTable } from './models.ts'

/** The permission of those whom no denial holds back, so that a row cannot be hidden from administrators. */
export const IGNORE_DENIALS = 'grant.override'

export function isGrantable(action: string): action is Grantable {
  return GRANTABLE.some((known) => known === action)
}

export function checkGrantable(action: string): Grantable {
  if (isGrantable(action)) return action
  throw new PurlinError('invalid_grant', `${JSON.stringify(action)} cannot be given or denied on a row.`, {
    status: 400,
    fix: `Use one of: ${GRANTABLE.join(', ')}.`,
  })
}

function withGrant(name: string, matching: object): SpecialFilter {
  return new SpecialFilter(
    (table) => ({
      is: 'sql',
      build(scope) {
        const { actor, caller } = scope.access
        if (!actor) return false
        const holders = [
          { holder: 'user', holderId: actor.id },
          ...(actor.groupIds?.length ? [{ holder: 'group', holderId: { in: actor.groupIds } }] : []),
        ]
        return mentioned(scope, grantsTable(caller.database.schema, table), { ...matching, OR: holders })
      },
    }),
    name,
  )
}

/**
 * A filter for the rows on which the visitor, or a group of theirs, has been given this action. Any grant gives `read`.
 *
 * @example ctx.db(Document).where(granted('read'))
 */
export function granted(action: Grantable): SpecialFilter {
  return withGrant(`granted('${checkGrantable(action)}')`, { allows: true, ...(action !== 'read' && { action }) })
}

/** A filter for the rows on which this action is denied to the visitor, or to a group of theirs. */
export function denied(action: Grantable): SpecialFilter {
  return withGrant(`denied('${checkGrantable(action)}')`, { allows: false, action })
}

/** A filter for the rows that have any grant, of those that the visitor may share. */
export function shared(): SpecialFilter {
  const hasAny = (scope: Scope) => mentioned(scope, grantsTable(scope.access.caller.database.schema, scope.table), {})
  return new SpecialFilter(
    () =>
      allOf([
        { is: 'sql', build: hasAny },
        { is: 'allowed', action: 'share' },
      ]),
    'shared()',
  )
}
