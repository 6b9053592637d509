import type { Actor } from '../../../model/actor.ts'
import { type Policy, policy } from '../../../model/policy.ts'
import { ADMINISTER, ASSIGN, INVITE, MANAGE } from '../permissions.ts'
import { ApiToken, Impersonation, Invitation, SignIn } from './credentials.ts'
import { Group, GroupAssignment, Membership, User, UserAssignment } from './people.ts'

const never = (): boolean => false
/** For rows that only the module's own functions write, since those ask more than a rule can. */
const UNWRITABLE = { create: never, update: never, delete: never }

const manages = (user: Actor): boolean => user.can(MANAGE)
const self = (user: Actor): { id: number } => ({ id: user.id })
const own = (user: Actor): true | { userId: number } => user.can(MANAGE) || { userId: user.id }
const assignsEverywhere = (user: Actor): boolean => user.can(MANAGE) || user.can(ASSIGN)

/** What holds everywhere holds within a scope too, so those who assign there see both. */
function inOwnScopes(user: Actor): { scope: { in: string[] } } {
  const scopes = user.scopes(ASSIGN)
  return { scope: { in: scopes.length > 0 ? ['', ...scopes] : [] } }
}

export const authPolicies: readonly Policy[] = [
  policy(User, {
    read: () => true,
    create: manages,
    update: (user) => user.can(ADMINISTER) || (user.can(MANAGE) ? { admin: false } : self(user)),
    delete: (user) => user.can(ADMINISTER) || (user.can(MANAGE) && { admin: false }),
    fields: {
      email: { read: self },
      admin: { read: self },
      disabled: { read: self },
      username: { read: self, write: self },
      language: { read: self, write: self },
      timeZone: { read: self, write: self },
    },
  }),
  policy(Group, { read: () => true, create: manages, update: manages, delete: manages }),
  policy(Membership, {
    ...UNWRITABLE,
    read: (user) => assignsEverywhere(user) || user.scopes(ASSIGN).length > 0 || { userId: user.id },
  }),
  policy(UserAssignment, {
    ...UNWRITABLE,
    read: (user) => assignsEverywhere(user) || { OR: [{ userId: user.id }, inOwnScopes(user)] },
  }),
  policy(GroupAssignment, { ...UNWRITABLE, read: (user) => assignsEverywhere(user) || inOwnScopes(user) }),
  policy(SignIn, { ...UNWRITABLE, read: own, delete: own }),
  policy(ApiToken, { ...UNWRITABLE, read: own, delete: own }),
  policy(Impersonation, { ...UNWRITABLE, read: own }),
  policy(Invitation, {
    ...UNWRITABLE,
    read: (user) => user.can(MANAGE) || (user.can(INVITE) && { createdById: user.id }),
    delete: () => true,
  }),
]
