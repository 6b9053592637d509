import { defineModule, type Module } from '../../app/module.ts'
import type { Awaitable } from '../../core/awaitable.ts'
import type { Context } from '../../http/context.ts'
import type { Actor } from '../../model/actor.ts'
import type { AnyModel } from '../../model/model.ts'
import { checkMail, checkProfile, checkSources } from './checks.ts'
import { MODULE } from './config.ts'
import { actedAs } from './impersonation.ts'
import tables from './migrations/0001_tables.ts'
import {
  ApiToken,
  Identity,
  Impersonation,
  Invitation,
  MailedLink,
  SecondFactor,
  SignIn,
} from './models/credentials.ts'
import { authHooks } from './models/hooks.ts'
import { Group, GroupAssignment, Membership, StoredDefinition, User, UserAssignment } from './models/people.ts'
import { authPolicies } from './models/policies.ts'
import { type AuthOptions, readOptions } from './options.ts'
import { ActingBanner } from './pages/acting.tsx'
import { authRoutes } from './pages/routes.ts'
import { PERMISSIONS } from './permissions.ts'
import { displayNameHooks, profilePolicies } from './profile.ts'
import { findUser } from './rights/actor.ts'
import { checkRoles } from './rights/unknown-roles.ts'
import { currentSignIn, signInToken, startSignIn } from './sign-ins.ts'
import { tokenUser } from './tokens.ts'
import { createUser } from './users.ts'

const PEOPLE = [User, Group, Membership, UserAssignment, GroupAssignment, StoredDefinition]
const CREDENTIALS = [SignIn, ApiToken, Invitation, Impersonation, MailedLink, SecondFactor, Identity]

/** A guest is known without waiting. */
function visitor(ctx: Context): Awaitable<Actor | null> {
  return ctx.headers.authorization || signInToken(ctx) ? lookUp(ctx) : null
}

async function lookUp(ctx: Context): Promise<Actor | null> {
  const bearer = ctx.headers.authorization && (await tokenUser(ctx))
  if (bearer) return bearer
  const signIn = await currentSignIn.get(ctx)
  const owner = signIn && (await findUser(signIn.userId, ctx.app))
  return owner ? ((await actedAs(ctx, owner)) ?? owner) : null
}

/**
 * Users, groups and roles, and the pages to sign in, register and look after one's account.
 *
 * @example createApp({ modules: [auth({ registration: 'open', roles: [Member, Moderator] })] })
 */
export function auth<Profile extends AnyModel = never>(options: AuthOptions<Profile> = {}): Module {
  const config = readOptions(options as unknown as AuthOptions)
  return defineModule({
    name: MODULE,
    models: [...PEOPLE, ...CREDENTIALS],
    policies: [...authPolicies, ...profilePolicies(config)],
    hooks: [...authHooks, ...displayNameHooks(config)],
    migrations: { '0001_tables': tables },
    permissions: PERMISSIONS,
    routes: authRoutes(config),
    banner: ActingBanner,
    checks: [checkSources, checkMail, checkProfile, checkRoles],
    exports: { config },
    authenticator: {
      visitor,
      signInPath: config.signInPath,
      saveLanguage: (user, language, ctx) =>
        user.impersonator || user.allows || ctx.db.sudo()(User).update(user.id, { language }),
    },
    accounts: {
      models: { user: User, group: Group },
      application: config.application,
      create: createUser,
      find: findUser,
      signIn: (user, ctx) => startSignIn(user, ctx),
      hashPassword: (password) => config.passwords.hash(password),
    },
  })
}
