import { field } from '../../fields/field.ts'
import { hooks } from '../../model/hooks.ts'
import { model } from '../../model/model.ts'
import { policy } from '../../model/policy.ts'

const MANAGE = 'user.manage'
/** Administrators hold every permission, so one that is given to nobody else marks them. */
const ADMINISTER = 'user.administer'

/** Someone who can sign in. Put an app's own facts about them in a model with a unique ref to this one. */
export const User = model(
  'user',
  {
    name: field.text({ max: 100, order: 'caseless' }),
    email: field.email().unique().restricted({ read: MANAGE }),
    admin: field.boolean().default(false).restricted({ read: MANAGE, write: ADMINISTER }),
    disabled: field.boolean().default(false).restricted({ read: MANAGE }),
    passwordHash: field.text().optional().secret().restricted({ write: ADMINISTER }),
    language: field
      .text({ max: 35, pattern: /^[a-z]{2,3}(?:-[A-Za-z\d]{2,8})*$/ })
      .optional()
      .restricted({ read: MANAGE }),
    timeZone: field.timeZone().optional().restricted({ read: MANAGE }),
    get permissions() {
      return field.many(UserPermission)
    },
    get signIns() {
      return field.many(SignIn)
    },
  },
  { table: 'purlin_users' },
)

/** One permission that a user holds: everywhere or, if `scope` is not empty, within that. */
export const UserPermission = model(
  'userPermission',
  {
    user: field.ref(User, { onDelete: 'cascade' }),
    name: field.text({ max: 100 }),
    scope: field.text({ max: 100 }).default(''),
  },
  { table: 'purlin_user_permissions', key: ['user', 'name', 'scope'] },
)

/** One browser that is signed in. Deleting the row signs it out. */
export const SignIn = model(
  'signIn',
  {
    user: field.ref(User, { onDelete: 'cascade' }),
    tokenHash: field.text({ max: 64 }).unique().secret(),
    startedAt: field.instant(),
    seenAt: field.instant().index(),
  },
  { table: 'purlin_sign_ins' },
)

/** Addresses are stored and looked up in one spelling. */
export function plainEmail(email: string): string {
  return email.trim().normalize().toLowerCase()
}

export const authHooks = [
  hooks(User, {
    beforeSave(values) {
      if (values.email) values.email = plainEmail(values.email)
    },
  }),
]

export const authPolicies = [
  policy(User, {
    read: () => true,
    create: (user) => user.can(MANAGE),
    update: (user) => user.can(ADMINISTER) || (user.can(MANAGE) ? { admin: false } : { id: user.id }),
    delete: (user) => user.can(ADMINISTER) || (user.can(MANAGE) && { admin: false }),
    fields: {
      email: { read: (user) => ({ id: user.id }) },
      admin: { read: (user) => ({ id: user.id }) },
      disabled: { read: (user) => ({ id: user.id }) },
      language: { read: (user) => ({ id: user.id }) },
      timeZone: { read: (user) => ({ id: user.id }) },
    },
  }),
  policy(UserPermission, {
    read: (user) => user.can(MANAGE) || { userId: user.id },
    create: (user) => user.can(ADMINISTER),
    update: () => false,
    delete: (user) => user.can(ADMINISTER),
  }),
  policy(SignIn, {
    read: (user) => user.can(MANAGE) || { userId: user.id },
    create: () => false,
    update: () => false,
    delete: (user) => user.can(MANAGE) || { userId: user.id },
  }),
]
