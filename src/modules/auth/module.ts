import { defineModule, type Module } from '../../app/module.ts'
import { positiveOption, refuseUnknownOptions } from '../../core/options.ts'
import { route } from '../../http/routing/table.ts'
import tables from './migrations/0001_tables.ts'
import profile from './migrations/0002_profile.ts'
import { authHooks, authPolicies, SignIn, User, UserPermission } from './models.ts'
import { signInPage, signOutPage } from './pages.tsx'
import { type Lifetimes, SignIns } from './sign-ins.ts'
import { createUser, findUser } from './users.ts'

const DAY = 24 * 60 * 60

export interface AuthOptions extends Partial<Lifetimes> {
  /** Default: `/login`. */
  readonly signInPath?: string
  /** Default: `/logout`. */
  readonly signOutPath?: string
  /** Where signing in leads, when no page was asked for. Default: `/`. */
  readonly home?: string
}

/**
 * Users, their permissions, and the pages to sign in and out.
 *
 * @example createApp({ modules: [auth()] })
 */
export function auth(options: AuthOptions = {}): Module {
  refuseUnknownOptions('auth()', options, ['signInPath', 'signOutPath', 'home', 'idleTimeout', 'maxAge'])
  const {
    signInPath = '/login',
    signOutPath = '/logout',
    home = '/',
    idleTimeout = 14 * DAY,
    maxAge = 90 * DAY,
  } = options
  const signIns = new SignIns({
    idleTimeout: positiveOption('idleTimeout', idleTimeout),
    maxAge: positiveOption('maxAge', maxAge),
  })
  return defineModule({
    name: 'auth',
    models: [User, UserPermission, SignIn],
    policies: authPolicies,
    hooks: authHooks,
    migrations: { '0001_tables': tables, '0002_profile': profile },
    routes: [route(signInPath, signInPage(signIns, home)), route(signOutPath, signOutPage(signIns))],
    authenticate: {
      visitor: (ctx) => signIns.visitor(ctx),
      signInPath,
      saveLanguage: (user, language, ctx) => ctx.db.sudo()(User).update(user.id, { language }),
    },
    accounts: { create: createUser, find: findUser, signIn: (user, ctx) => signIns.start(user, ctx) },
  })
}
