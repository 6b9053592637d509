import type { NewUser } from '../../app/module.ts'
import { Invalid, PurlinError } from '../../core/errors.ts'
import { message } from '../../core/message.ts'
import { listOption, refuseUnknownOptions } from '../../core/options.ts'
import type { Actor } from '../../model/actor.ts'
import type { HasDb } from '../../work/context.ts'
import { configOf } from './config.ts'
import { notify, PasswordChangedMail } from './mails.tsx'
import { ApiToken, SignIn } from './models/credentials.ts'
import { User } from './models/people.ts'
import { MANAGE } from './permissions.ts'
import { findUser } from './rights/actor.ts'
import { nameOf } from './rights/declare.ts'
import { assertCoversUser, assertMay } from './rights/limits.ts'
import { type Identified, idOf } from './rights/parties.ts'
import { rights } from './rights/rights.ts'

const PROFILE = ['email', 'name', 'username', 'language', 'timeZone']

async function hashFor(app: HasDb, { password, passwordHash }: NewUser): Promise<string | null> {
  const { passwords } = configOf(app)
  if (password !== undefined && passwordHash !== undefined)
    throw new PurlinError('invalid_setting', 'createUser() was given both password and passwordHash.', {
      fix: 'Give one.',
    })
  if (password !== undefined) return passwords.hash(password)
  if (passwordHash === undefined || passwords.recognises(passwordHash)) return passwordHash ?? null
  throw new Invalid(
    [{ field: 'passwordHash', message: message('None of the hashers knows this kind of hash.') }],
    'The user',
  )
}

export async function createUser(given: NewUser, app: HasDb): Promise<Actor> {
  refuseUnknownOptions('createUser()', given, [...PROFILE, 'password', 'passwordHash', 'admin', 'permissions', 'roles'])
  const { email, username, language, timeZone, admin } = given
  const permissions = listOption('permissions', given.permissions ?? [])
  const roles = listOption('roles', given.roles ?? [])
  const name =
    given.name ||
    String(email)
      .trim()
      .replace(/(.)@.*/, '$1')
      .slice(0, 100)
  const passwordHash = await hashFor(app, given)
  const db = app.db.sudo()
  return db.transaction(async () => {
    const user = await db(User).create({ email, name, username, language, timeZone, admin, passwordHash })
    for (const permission of permissions) await rights({ db }).assign({ permission }, { user })
    for (const role of roles) await rights({ db }).assign({ role: nameOf(role) }, { user })
    return (await findUser(user.id, app)) as Actor
  })
}

/** Stores a new password, signs the user out everywhere, revokes their tokens, and tells them by mail. */
export async function replacePassword(ctx: HasDb, userId: number, password: string): Promise<void> {
  const passwordHash = await configOf(ctx).passwords.hash(password)
  const db = ctx.db.sudo()
  await db.transaction(async () => {
    const user = await db(User).update(userId, { passwordHash })
    await db(SignIn).where({ userId }).deleteMany()
    // Whoever knew the former password could have made one.
    const revokedTokens = await db(ApiToken).where({ userId }).deleteMany()
    await notify(ctx, user, PasswordChangedMail, { revokedTokens })
  })
}

/** Throws unless the visitor manages users, and holds all that this one does. */
export async function assertManages(ctx: HasDb, user: Identified): Promise<number> {
  await assertMay(ctx, 'update', [MANAGE])
  const { id } = await ctx.db(User).select('id').get(idOf(user))
  await assertCoversUser(ctx, id)
  return id
}

/** Gives a user a new password, signs them out everywhere and revokes their tokens. It needs `user.manage`. */
export async function setPassword(ctx: HasDb, user: Identified, password: string): Promise<void> {
  await replacePassword(ctx, await assertManages(ctx, user), password)
}
