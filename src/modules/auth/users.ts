import type { NewUser } from '../../app/module.ts'
import type { Actor } from '../../model/actor.ts'
import type { Row } from '../../model/row-types.ts'
import type { AppServices } from '../../work/app-services.ts'
import { plainEmail, User, UserPermission } from './models.ts'
import { hashPassword, verifyPassword } from './passwords.ts'

type UserWithPermissions = Row<typeof User, 'sudo'> & { permissions: readonly Row<typeof UserPermission>[] }

export function actorOf({ id, name, email, language, timeZone, admin, permissions }: UserWithPermissions): Actor {
  return {
    id,
    name,
    email,
    language,
    timeZone,
    rights: JSON.stringify([admin, permissions.map((held) => [held.name, held.scope])]),
    can: (permission, scope) =>
      admin ||
      permissions.some(
        (held) =>
          held.name === permission && (held.scope === '' || (scope !== undefined && held.scope === String(scope))),
      ),
  }
}

export async function findUser(id: number, app: AppServices): Promise<Actor | null> {
  const user = await app.db(User).where({ disabled: false }).with('permissions').find(id)
  return user ? actorOf(user) : null
}

export async function createUser(
  { email, name, password, admin, permissions = [] }: NewUser,
  app: AppServices,
): Promise<Actor> {
  const passwordHash = password === undefined ? null : await hashPassword(password)
  return app.db.transaction(async () => {
    const user = await app.db(User).create({
      email,
      name:
        name ||
        String(email)
          .trim()
          .replace(/(.)@.*/, '$1')
          .slice(0, 100),
      admin,
      passwordHash,
    })
    const held = await app
      .db(UserPermission)
      .createMany([...new Set(permissions)].map((one) => ({ userId: user.id, name: one })))
    return actorOf({ ...user, permissions: held })
  })
}

/** The user whose address and password these are, if they may sign in. */
export async function checkCredentials(email: string, password: string, app: AppServices): Promise<Actor | null> {
  const user = await app
    .db(User)
    .select('id', 'passwordHash')
    .find({ email: plainEmail(email) })
  const matches = await verifyPassword(password, user?.passwordHash)
  return user && matches ? findUser(user.id, app) : null
}
