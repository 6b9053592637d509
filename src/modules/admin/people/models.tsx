import { appOf } from '../../../app/app-of.ts'
import { field } from '../../../fields/field.ts'
import type { Context } from '../../../http/context.ts'
import type { UserContext } from '../../../http/routing/page.ts'
import { ownName } from '../../../i18n/tags.ts'
import type { AnyRow } from '../../../model/row-types.ts'
import { configOf } from '../../auth/config.ts'
import { ApiToken, Impersonation, Invitation, SignIn } from '../../auth/models/credentials.ts'
import { Group, User } from '../../auth/models/people.ts'
import { IMPERSONATE, MANAGE } from '../../auth/permissions.ts'
import { rights } from '../../auth/rights/rights.ts'
import { DATABASE } from '../../auth/sources/database.ts'
import { resetTwoFactor } from '../../auth/two-factor.ts'
import { setPassword } from '../../auth/users.ts'
import { type AdminModel, adminAction, adminModel } from '../options.ts'
import { type LinkWriter, linkList } from '../row/links.tsx'
import { accessTab } from './access.tsx'

export function hasAuth(ctx: Context): boolean {
  return appOf(ctx).modules.some(({ accounts }) => accounts?.models?.user === User)
}

/** Places in groups change through `rights()`, which refuses more than a policy can. */
function membership(side: 'user' | 'group') {
  function list({ id }: AnyRow, ctx: UserContext) {
    const write: LinkWriter = (other, isWanted) => {
      const [user, group] = (side === 'user' ? [id, other] : [other, id]) as [number, number]
      return rights(ctx)[isWanted ? 'assign' : 'remove']({ group }, { user })
    }
    const relation =
      side === 'user' ? ctx.db.describe(User).relation('groups') : ctx.db.describe(Group).relation('members')
    return linkList(ctx, relation, { id }, ctx.user.can(MANAGE) ? write : undefined)
  }
  return {
    icon: 'users',
    get: (row: AnyRow, ctx: UserContext) => list(row, ctx).get(row, ctx),
    post: (row: AnyRow, ctx: UserContext) => list(row, ctx).post(row, ctx),
  } as const
}

/** A source of credentials may bring user names although users cannot choose any. */
function withoutUnusedName({ model, options }: AdminModel): AdminModel {
  function unused(ctx: Context): string[] {
    const { usernames, credentials } = configOf(ctx)
    return usernames || credentials.some(({ name }) => name !== DATABASE) ? [] : ['username']
  }
  return { model, options: { ...options, unused } }
}

/** How the admin shows the models of `auth()`. An app's own `adminModel` for one of them goes on top. */
export const PEOPLE: readonly AdminModel[] = [
  withoutUnusedName(
    adminModel(User, {
      label: 'User',
      pluralLabel: 'Users',
      icon: 'user',
      group: 'People',
      columns: ['name', 'email', 'groups', 'admin', 'disabled'],
      search: ['name', 'email', 'username'],
      filters: ['groups', 'admin', 'disabled', 'language'],
      sort: 'name',
      controls: { language: { options: (ctx) => ctx.languages.map((value) => ({ value, label: ownName(value) })) } },
      tabs: { groups: { label: 'Groups', ...membership('user') }, access: accessTab('user') },
      actions: {
        password: adminAction(User, {
          label: 'Set a password',
          icon: 'key',
          help: 'The user is signed out everywhere, and told by mail.',
          only: 'row',
          require: MANAGE,
          fields: { password: field.text({ min: 8, max: 1000 }).secret().label('New password') },
          async run(users, ctx, { password }) {
            for (const user of await users.all()) await setPassword(ctx, user, password)
          },
        }),
        twoFactor: {
          label: 'Turn off two-factor codes',
          icon: 'shield',
          only: 'row',
          require: MANAGE,
          async run(users, ctx) {
            for (const user of await users.all()) await resetTwoFactor(ctx, user)
          },
        },
        signOut: {
          label: 'Sign out everywhere',
          icon: 'signOut',
          require: MANAGE,
          async run(users, ctx) {
            await ctx
              .db(SignIn)
              .where({ userId: { in: (await users.select('id').all()).map(({ id }) => id) } })
              .deleteMany()
          },
        },
        actAs: {
          label: 'Act as this user',
          icon: 'eye',
          needs: 'read',
          require: IMPERSONATE,
          href: (user, ctx) => ctx.url('auth.actAs', user),
        },
      },
    }),
  ),
  adminModel(Group, {
    label: 'Group',
    pluralLabel: 'Groups',
    icon: 'users',
    group: 'People',
    columns: ['name', 'membersCount'],
    sort: 'name',
    tabs: { members: { label: 'Members', ...membership('group') }, access: accessTab('group') },
  }),
  adminModel(SignIn, {
    label: 'Session',
    pluralLabel: 'Sessions',
    group: false,
    columns: ['browser', 'user', 'ip', 'startedAt', 'seenAt'],
  }),
  adminModel(ApiToken, {
    label: 'API token',
    pluralLabel: 'API tokens',
    group: false,
    columns: ['name', 'user', 'scopes', 'expiresAt', 'usedAt'],
  }),
  adminModel(Invitation, { label: 'Invitation', pluralLabel: 'Invitations', group: false }),
  adminModel(Impersonation, { label: 'Impersonation', pluralLabel: 'Impersonations', group: false }),
]
