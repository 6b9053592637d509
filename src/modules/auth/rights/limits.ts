import { Forbidden } from '../../../core/errors.ts'
import { because } from '../../../core/explanation.ts'
import { message } from '../../../core/message.ts'
import type { Actor } from '../../../model/actor.ts'
import { IGNORE_DENIALS } from '../../../model/grants/filters.ts'
import { hasGrants } from '../../../model/grants/grants.ts'
import type { HasDb } from '../../../work/context.ts'
import { visitorOf } from '../../../work/host.ts'
import { configOf } from '../config.ts'
import { User } from '../models/people.ts'
import { ADMINISTER, MANAGE } from '../permissions.ts'
import { type Assignment, assignmentsOf, groupIdsOf } from './actor.ts'
import { Catalogue } from './catalogue.ts'
import { ROLE_MARK } from './declare.ts'

const BEYOND = message('This concerns rights that you do not hold yourself.')

export function beyondOwnRights(reason: string): Forbidden {
  return because(new Forbidden(BEYOND.text, BEYOND), () => [reason])
}

/** The visitor whose own rights limit what they may do to others. Undefined under `sudo()` and for administrators. */
export async function limitedVisitor(ctx: HasDb): Promise<Actor | undefined> {
  if (ctx.db.sudo() === ctx.db) return undefined
  const user = await visitorOf(ctx)
  if (!user) throw new Forbidden()
  return user.can(ADMINISTER) ? undefined : user
}

/** Throws unless the visitor holds one of these permissions, and has no token that keeps them from users. */
export async function assertMay(
  ctx: HasDb,
  action: 'read' | 'update',
  permissions: readonly string[],
  scope?: string,
): Promise<void> {
  if (ctx.db.sudo() === ctx.db) return
  const user = await visitorOf(ctx)
  if (user && user.allows?.(User.name, action) !== false && permissions.some((name) => user.can(name, scope))) return
  throw because(new Forbidden(), () => [`This needs the permission "${permissions.join('" or "')}".`])
}

/** Nobody gives or takes what they do not hold. */
export async function assertHolds(ctx: HasDb, assignments: readonly Assignment[], given?: Catalogue): Promise<void> {
  const user = await limitedVisitor(ctx)
  if (!user || assignments.length === 0) return
  const catalogue = given ?? (await Catalogue.load(ctx))
  // A role that was made at run time and has no rank is no more than its permissions.
  const counts = (permission: string): boolean => {
    const role =
      permission.startsWith(ROLE_MARK) && catalogue.get({ kind: 'role', name: permission.slice(ROLE_MARK.length) })
    return !role || role.declared || role.rank !== null
  }
  for (const assignment of assignments) {
    const { application, scope } = assignment
    if (application !== configOf(ctx).application)
      throw beyondOwnRights(`It concerns the application "${application}".`)
    const lacking = catalogue.permissionsOf(assignment).find((name) => counts(name) && !user.can(name, scope))
    if (lacking) throw beyondOwnRights(`${user.name} lacks "${lacking}"${scope && ` in the scope ${scope}`}.`)
  }
}

/** Throws unless the visitor holds all that this user does. */
export async function assertCoversUser(ctx: HasDb, userId: number): Promise<void> {
  const user = await limitedVisitor(ctx)
  if (!user) return
  // A token that manages users could otherwise set its own user's password, and so get all that it was not given.
  if (user.id === userId && !(user.allows && user.can(MANAGE))) return
  if ((await ctx.db.sudo()(User).select('admin').get(userId)).admin)
    throw beyondOwnRights('The user is an administrator.')
  await assertHolds(ctx, await assignmentsOf(ctx, userId, await groupIdsOf(ctx, userId)))
}

/** Joining a group gives its rights and its rows, and leaving it lifts its denials. */
export async function assertCoversGroup(ctx: HasDb, groupId: number, move: 'join' | 'leave'): Promise<void> {
  const user = await limitedVisitor(ctx)
  if (!user) return
  await assertHolds(ctx, await assignmentsOf(ctx, undefined, [groupId]))
  if (user.can(IGNORE_DENIALS)) return
  const has = (allows: boolean): Promise<boolean> => hasGrants(ctx.db, { group: groupId }, allows)
  if (!user.groupIds?.includes(groupId) && (await has(true)))
    throw beyondOwnRights(`The group has been given rows, so this needs one of its members or "${IGNORE_DENIALS}".`)
  if (move === 'leave' && (await has(false)))
    throw beyondOwnRights(`The group is denied rows, so leaving it needs "${IGNORE_DENIALS}".`)
}
