import type { Actor } from '../../model/actor.ts'
import type { Db } from '../../model/db.ts'
import { hooks, type ModelHooks } from '../../model/hooks.ts'
import type { AnyModel } from '../../model/model.ts'
import type { Policy } from '../../model/policy.ts'
import type { Query } from '../../model/query/query.ts'
import type { AnyRow } from '../../model/row-types.ts'
import { User } from './models/people.ts'
import type { AuthConfig } from './options.ts'
import { MANAGE } from './permissions.ts'
import { assertCoversUser } from './rights/limits.ts'

/** One user's row of the app's profile model, if they have one. */
export function profileOf(db: Db, model: AnyModel, userId: number): Query<never, AnyRow> {
  return (db(model) as unknown as Query<never, AnyRow>).where({ userId } as never)
}

/** A profile is its user's, and the user managers'. The app's own policy comes later, and so replaces these rules. */
export function profilePolicies({ profile }: AuthConfig): Policy[] {
  const own = (user: Actor) => user.can(MANAGE) || { userId: user.id }
  return profile ? [{ model: profile.model, rules: { read: own, create: own, update: own } }] : []
}

/** The display name is stored, so that queries can search and sort by it. */
export function displayNameHooks({ profile, displayName }: AuthConfig): ModelHooks[] {
  if (!displayName) return []
  async function rename({ db }: { db: Db }, userId: number): Promise<void> {
    const { name, email, username } = await db.sudo()(User).get(userId)
    const row = profile && (await profileOf(db.sudo(), profile.model, userId).first())
    const made = [...(displayName?.({ email, username, profile: row as never })?.trim() ?? '')]
      .slice(0, 100)
      .join('')
      .trim()
    if (!made || made === name) return
    await assertCoversUser({ db }, userId)
    await db.sudo()(User).update(userId, { name: made })
  }
  const ofProfile = (row: AnyRow, event: { db: Db }) => rename(event, row.userId as number)
  return [
    hooks(User, { afterSave: (user, event) => rename(event, user.id) }),
    ...(profile ? [{ model: profile.model, callbacks: { afterSave: ofProfile, afterDelete: ofProfile } }] : []),
  ]
}
