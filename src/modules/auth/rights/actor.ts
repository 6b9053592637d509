import type { Actor } from '../../../model/actor.ts'
import { permissionIn } from '../../../model/any-scope.ts'
import type { HasDb } from '../../../work/context.ts'
import { configOf } from '../config.ts'
import { GroupAssignment, Membership, type NamedRight, User, UserAssignment } from '../models/people.ts'
import { Catalogue } from './catalogue.ts'
import { checkAsked } from './declare.ts'
import { warnOfUnknownRole } from './unknown-roles.ts'

const NO_ROLES = new Catalogue([])

/** A right that is held everywhere or, if `scope` is not empty, within that. */
export interface Assignment extends NamedRight {
  readonly application: string
  readonly scope: string
}

export async function groupIdsOf({ db }: HasDb, userId: number): Promise<number[]> {
  return (await db.sudo()(Membership).where({ userId }).all()).map(({ groupId }) => groupId)
}

/** What a user and some groups have been given directly, in every application. */
export async function assignmentsOf(
  { db }: HasDb,
  userId: number | undefined,
  groupIds: readonly number[],
): Promise<Assignment[]> {
  const own = userId === undefined ? [] : await db.sudo()(UserAssignment).where({ userId }).all()
  const shared =
    groupIds.length === 0
      ? []
      : await db
          .sudo()(GroupAssignment)
          .where({ groupId: { in: groupIds } })
          .all()
  return [...own, ...shared]
}

/** For each permission that follows from these assignments, its scopes. */
function scopesByPermission(assignments: readonly Assignment[], catalogue: Catalogue): Map<string, Set<string>> {
  const held = new Map<string, Set<string>>()
  for (const assignment of assignments) {
    for (const name of catalogue.permissionsOf(assignment))
      held.set(name, (held.get(name) ?? new Set<string>()).add(assignment.scope))
  }
  return held
}

/** The user as they are now, or null if they are gone or disabled. One who holds nothing costs a single query. */
export async function findUser(id: number, app: HasDb): Promise<Actor | null> {
  const user = await app.db
    .sudo()(User)
    .where({ disabled: false })
    .withCount('assignments')
    .withCount('groups')
    .find(id)
  if (!user) return null
  const { name, email, language, timeZone, admin } = user
  const groupIds = user.groupsCount > 0 ? await groupIdsOf(app, id) : []
  const { application } = configOf(app)
  const everywhere = await assignmentsOf(app, user.assignmentsCount > 0 ? id : undefined, groupIds)
  const assignments = everywhere.filter((assignment) => assignment.application === application)
  const catalogue = assignments.some(({ kind }) => kind !== 'permission') ? await Catalogue.load(app) : undefined
  const held = scopesByPermission(assignments, catalogue ?? NO_ROLES)
  return {
    id: user.id,
    name,
    email,
    language,
    timeZone,
    groupIds,
    rights: JSON.stringify([admin, groupIds, [...held].map(([permission, scopes]) => [permission, ...scopes])]),
    can(asked, scope = '') {
      checkAsked(asked)
      const permission = permissionIn(asked)
      const scopes = held.get(permission)
      if (!scopes && catalogue) warnOfUnknownRole(app, permission, catalogue)
      return admin || (scopes !== undefined && (permission !== asked || scopes.has('') || scopes.has(String(scope))))
    },
    scopes: (asked) => [...(held.get(permissionIn(asked)) ?? [])].filter(Boolean),
  }
}
