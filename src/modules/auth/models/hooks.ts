import { Invalid } from '../../../core/errors.ts'
import { message } from '../../../core/message.ts'
import type { Db } from '../../../model/db.ts'
import { hooks, type ModelHooks } from '../../../model/hooks.ts'
import { assertCoversGroup, assertCoversUser } from '../rights/limits.ts'
import { ApiToken, MailedLink, SignIn } from './credentials.ts'
import { Group, plainEmail, plainUsername, User } from './people.ts'

const isActiveAdmin = (user: { admin: boolean; disabled: boolean } | undefined): boolean =>
  !!user?.admin && !user.disabled

/** The lock keeps two administrators from removing each other at the same moment. */
async function assertAdminRemains(db: Db): Promise<void> {
  if (await db.sudo()(User).where({ admin: true, disabled: false }).lock().exists()) return
  throw new Invalid(
    [{ message: message('The last administrator cannot be removed. Appoint another one first.') }],
    'The change',
  )
}

export const authHooks: readonly ModelHooks[] = [
  hooks(User, {
    async beforeSave(values, event) {
      if (values.email) values.email = plainEmail(values.email)
      if (values.username) values.username = plainUsername(values.username)
      // Whoever can change a user's address can become that user.
      if (event.previous) await assertCoversUser(event, event.previous.id)
      if (event.previous && 'passwordHash' in values)
        await event.db.sudo()(MailedLink).where({ userId: event.previous.id }).deleteMany()
    },
    async afterSave(user, { db, previous }) {
      if (!previous) return
      const own = { userId: user.id }
      if (isActiveAdmin(previous) && !isActiveAdmin(user)) await assertAdminRemains(db)
      if (user.disabled && !previous.disabled) await db.sudo()(SignIn).where(own).deleteMany()
      if (user.disabled || user.email !== previous.email) await db.sudo()(MailedLink).where(own).deleteMany()
    },
    beforeDelete: (user, event) => assertCoversUser(event, user.id),
    afterDelete: (user, { db }) => isActiveAdmin(user) && assertAdminRemains(db),
  }),
  hooks(SignIn, { beforeDelete: ({ userId }, event) => assertCoversUser(event, userId) }),
  hooks(ApiToken, { beforeDelete: ({ userId }, event) => assertCoversUser(event, userId) }),
  hooks(Group, { beforeDelete: (group, event) => assertCoversGroup(event, group.id, 'leave') }),
]
