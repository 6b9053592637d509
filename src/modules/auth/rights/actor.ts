import type { Actor } from '../../../model/actor.ts'
import type { HasDb } from '../../../work/context.ts'
import { configOf } from '../config.ts'
import { GroupAssignment, Membership, type NamedRight, User, UserAssignment } from '../models/people.ts'
import { Catalogue } from './catalogue.ts'
import { checkAsked } from './declare.ts'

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

/** For each permission that follows from these assignments in this application, its scopes. */
export async function scopesByPermission(ctx: HasDb, given: readonly Assignment[]): Promise<Map<string, Set<string>>> {
  const { application } = configOf(ctx)
  const assignments = given.filter((assignment) => assignment.application === application)
  const isPlain = assignments.every(({ kind }) => kind === 'permission')
  const catalogue = isPlain ? new Catalogue([]) : await Catalogue.load(ctx)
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
  const held =
    user.assignmentsCount + user.groupsCount > 0
      ? await scopesByPermission(app, await assignmentsOf(app, user.assignmentsCount > 0 ? id : undefined, groupIds))
      : new Map<string, Set<string>>()
  return {
    id: user.id,
    name,
    email,
    language,
    timeZone,
    groupIds,
    rights: JSON.stringify([admin, groupIds, [...held].map(([permission, scopes]) => [permission, ...scopes])]),
    can(permission, scope = '') {
      checkAsked(permission)
      const scopes = held.get(permission)
      return admin || (scopes !== undefined && (scopes.has('') || scopes.has(String(scope))))
    },
    scopes: (permission) => [...(held.get(permission) ?? [])].filter(Boolean),
  }
}
