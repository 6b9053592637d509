import { Forbidden } from '../core/errors.ts'
import { because } from '../core/explanation.ts'
import type { Actor } from './actor.ts'
import { permissionIn } from './any-scope.ts'

const LIMITS = Symbol('limits')

/** What an API token leaves of its user's rights. */
export interface TokenLimits {
  readonly scopes: readonly string[]
  /** Null for all that the user holds. */
  readonly permissions: readonly string[] | null
}

/** How a user is acting, beyond who they are. It is plain data, so that a job can go on in the same way. */
export interface Manner {
  readonly limits?: TokenLimits | undefined
  readonly impersonator?: Actor['impersonator']
}

export function narrowed(user: Actor, { scopes, permissions }: TokenLimits): Actor & { [LIMITS]: TokenLimits } {
  const has = (asked: string): boolean => permissions?.includes(permissionIn(asked)) ?? true
  return {
    ...user,
    [LIMITS]: { scopes, permissions },
    rights: JSON.stringify([user.rights, scopes, permissions]),
    can: (permission, scope) => has(permission) && user.can(permission, scope),
    scopes: (permission) => (has(permission) ? user.scopes(permission) : []),
    allows(model, action) {
      const enough = action === 'read' || action === 'history' ? ['read', 'write'] : ['write']
      return enough.some((level) => scopes.includes(level) || scopes.includes(`${model}:${level}`))
    },
  }
}

/** What belongs to no model, such as settings, is closed to a token unless it has the scope for all models. */
export function refuseNarrowToken(user: Actor | null, purpose: 'read' | 'write'): void {
  if (user?.allows?.('*', purpose === 'read' ? 'read' : 'update') !== false) return
  throw because(new Forbidden(), () => [`The API token lacks the scope "${purpose}".`])
}

/** Undefined for a user in person, and for a mere row. */
export function mannerOf(user: Partial<Actor> & { readonly [LIMITS]?: TokenLimits }): Manner | undefined {
  const { [LIMITS]: limits, impersonator, can } = user
  return can && (limits || impersonator) ? { limits, impersonator } : undefined
}

export function inManner(user: Actor, { limits, impersonator }: Manner = {}): Actor {
  const acting = impersonator ? { ...user, impersonator } : user
  return limits ? narrowed(acting, limits) : acting
}
