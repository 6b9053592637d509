import { field } from '../../../fields/field.ts'
import type { RelationField } from '../../../fields/relation.ts'
import { model } from '../../../model/model.ts'
import { ADMINISTER, MANAGE } from '../permissions.ts'

// The getters state their types, because the built declarations would have `any` wherever an inferred circle closes.

const PRIVATE = { read: MANAGE } as const

/** No `@`, so that it is never mistaken for an address, and nothing invisible. */
export const usernameField = field
  .text({ max: 50, pattern: /^[\p{L}\p{N}][\p{L}\p{M}\p{N}._-]*$/u })
  .label('User name')
  .help('Letters, digits, dots, hyphens and underscores.')

/** Someone who can sign in. Put an app's own facts about them in a model with a unique ref to this one. */
export const User = model(
  'user',
  {
    name: field.text({ max: 100, order: 'caseless' }),
    email: field.email().unique().restricted(PRIVATE),
    username: usernameField.optional().unique().restricted(PRIVATE),
    admin: field.boolean().default(false).label('Administrator').restricted({ read: MANAGE, write: ADMINISTER }),
    disabled: field.boolean().default(false).restricted(PRIVATE),
    passwordHash: field.text().optional().secret().restricted({ write: ADMINISTER }),
    language: field
      .text({ max: 35, pattern: /^[a-z]{2,3}(?:-[A-Za-z\d]{2,8})*$/ })
      .optional()
      .restricted(PRIVATE),
    timeZone: field.timeZone().optional().restricted(PRIVATE),
    get groups(): RelationField<'manyToMany', typeof Group, typeof Membership> {
      return field.manyToMany(Group, { through: Membership })
    },
    get assignments(): RelationField<'many', typeof UserAssignment> {
      return field.many(UserAssignment)
    },
  },
  { table: 'purlin_users' },
)

/** Users who are given roles, permissions and rows together. */
export const Group = model(
  'userGroup',
  {
    name: field.text({ max: 100, order: 'caseless' }).unique(),
    get members(): RelationField<'manyToMany', typeof User, typeof Membership> {
      return field.manyToMany(User, { through: Membership })
    },
    get assignments(): RelationField<'many', typeof GroupAssignment> {
      return field.many(GroupAssignment)
    },
  },
  { table: 'purlin_groups' },
)

export const Membership = model(
  'purlinMembership',
  { user: field.ref(User, { onDelete: 'cascade' }), group: field.ref(Group, { onDelete: 'cascade' }) },
  { table: 'purlin_memberships', key: ['user', 'group'] },
)

const RIGHT_KINDS = ['role', 'set', 'permission'] as const

export type RightKind = (typeof RIGHT_KINDS)[number]

/** A role, a set or a permission, by name: one that is declared in code has no row to refer to. */
export interface NamedRight {
  readonly kind: RightKind
  readonly name: string
}

export const DEFINITION_NAME = /^\p{L}[\p{L}\p{M}\p{N}._-]{0,94}$/u

const application = field.text({ min: 0, max: 60 })
const held = {
  application,
  kind: field.choice(RIGHT_KINDS),
  name: field.text({ max: 100 }),
  /** Empty for everywhere. */
  scope: field.text({ min: 0, max: 100 }),
}

export const UserAssignment = model(
  'purlinUserAssignment',
  { user: field.ref(User, { onDelete: 'cascade' }), ...held },
  { table: 'purlin_user_assignments', key: ['user', 'application', 'kind', 'name', 'scope'], indexes: [['name']] },
)

export const GroupAssignment = model(
  'purlinGroupAssignment',
  { group: field.ref(Group, { onDelete: 'cascade' }), ...held },
  { table: 'purlin_group_assignments', key: ['group', 'application', 'kind', 'name', 'scope'] },
)

/** A role or a set that was made while the app ran. */
export const StoredDefinition = model(
  'purlinRole',
  {
    application,
    kind: field.choice(['role', 'set']),
    name: field.text({ max: 95, pattern: DEFINITION_NAME }),
    label: field.text({ max: 100 }),
    rank: field.integer().optional(),
    includes: field.json<NamedRight[]>(),
  },
  { table: 'purlin_roles', key: ['application', 'kind', 'name'] },
)

/** Addresses are stored and looked up in one spelling. */
export function plainEmail(email: string): string {
  return email.trim().normalize().toLowerCase()
}

/** Through upper case, so that `ß` meets `SS` and a final sigma meets the other one. */
export function plainUsername(name: string): string {
  return name.trim().normalize('NFKC').toLowerCase().toUpperCase().toLowerCase().normalize('NFKC')
}
