import { PurlinError } from '../../../core/errors.ts'
import { sentenceCase } from '../../../core/names.ts'
import { checkName, listOption, refuseUnknownOptions } from '../../../core/options.ts'
import { ANY_SCOPE_MARK, permissionIn } from '../../../model/any-scope.ts'
import type { NamedRight } from '../models/people.ts'
import { ADMINISTER } from '../permissions.ts'

export const ROLE_MARK = 'role:'

interface Definition<Kind> {
  readonly kind: Kind
  readonly name: string
  readonly label: string
  /** Only a role can have one. */
  readonly rank: number | null
  /** The roles, sets and permissions that are directly in it. */
  readonly includes: readonly NamedRight[]
  /** Whether it comes from the code, and so cannot be changed while the app runs. */
  readonly declared: boolean
}

/** What a kind of person may do. Made by `role()`, or at run time by `rights().createRole()`. */
export type Role = Definition<'role'>
/** Permissions that are given together. Made by `permissionSet()`, or at run time by `rights().createSet()`. */
export type PermissionSet = Definition<'set'>
export type AnyDefinition = Definition<'role' | 'set'>

/** What `permissionSet()` takes. */
export interface SetOptions {
  /** What people call it. The default is made from the name. */
  readonly label?: string | undefined
  readonly permissions?: readonly string[] | undefined
}

/** What `role()` takes. */
export interface RoleOptions extends SetOptions {
  /** Its holders are `atLeast` every role of this rank or a lower one. */
  readonly rank?: number | null | undefined
  /** Roles whose permissions it has too. */
  readonly inherits?: readonly (Role | string)[] | undefined
  readonly sets?: readonly (PermissionSet | string)[] | undefined
}

export function invalidRight(problem: string, fix?: string): PurlinError {
  return new PurlinError('invalid_right', problem, { status: 400, fix })
}

export function nameOf(given: { readonly name: string } | string): string {
  const name = typeof given === 'string' ? given : given?.name
  if (typeof name === 'string') return name
  throw invalidRight(
    `${String(given)} is not a role or a set.`,
    'Give what role() or permissionSet() returned, or its name.',
  )
}

export function checkPermission(name: string): string {
  if (name === ADMINISTER) throw invalidRight(`"${name}" cannot be given.`, "Set the user's admin field instead.")
  if (typeof name !== 'string' || !/^\S{1,100}$/u.test(name))
    throw invalidRight(`${JSON.stringify(name)} is not a permission.`, 'Use up to 100 characters, without spaces.')
  if (name.startsWith(ROLE_MARK)) throw invalidRight(`"${name}" stands for a role.`, 'Give the role itself.')
  if (name.startsWith(ANY_SCOPE_MARK))
    throw invalidRight('inAnyScope() asks for a permission, and cannot be given.', `Give "${permissionIn(name)}".`)
  return name
}

/** Anything else would be held by administrators and by nobody else, which hides the mistake. */
export function checkAsked(permission: string): void {
  if (typeof permission === 'string') return
  throw new PurlinError(
    'invalid_permission',
    `A permission is asked for by its name, not by ${typeof permission === 'object' ? 'an object' : String(permission)}.`,
    {
      fix: 'For a role, write atLeast(role).',
    },
  )
}

export function define<Kind extends 'role' | 'set'>(
  kind: Kind,
  name: string,
  options: RoleOptions,
  declared: boolean,
): Definition<Kind> {
  const known = kind === 'role' ? ['rank', 'inherits', 'sets'] : []
  const subject = `The ${kind} "${name}"`
  refuseUnknownOptions(subject, options, ['label', 'permissions', ...known])
  const { label = sentenceCase(name), rank = null, inherits = [], sets = [], permissions = [] } = options
  if (rank !== null && !Number.isSafeInteger(rank)) throw invalidRight(`The rank of "${name}" must be a whole number.`)
  const named = (sort: NamedRight['kind'], names: readonly string[]): NamedRight[] =>
    [...new Set(names)].map((one) => ({ kind: sort, name: one }))
  const includes = [
    ...named('role', listOption(`${subject}: inherits`, inherits).map(nameOf)),
    ...named('set', listOption(`${subject}: sets`, sets).map(nameOf)),
    ...named('permission', listOption(`${subject}: permissions`, permissions).map(checkPermission)),
  ]
  return { kind, name, label, rank, includes, declared }
}

/**
 * Declares a role, for the `roles` of `auth()`.
 *
 * @example const Moderator = role('moderator', { rank: 20, inherits: [Member], permissions: ['post.delete'] })
 */
export function role(name: string, options: RoleOptions = {}): Role {
  return define('role', checkName('a role', name), options, true)
}

/** Declares permissions that are given together, for the `roles` of `auth()`. */
export function permissionSet(name: string, options: SetOptions): PermissionSet {
  return define('set', checkName('a permission set', name), options, true)
}

/**
 * The permission that stands for having a role, inheriting it, or having one of at least its rank.
 *
 * @example user.can(atLeast(Moderator), forumId)
 */
export function atLeast(least: Role | string): string {
  return ROLE_MARK + nameOf(least)
}

/**
 * The permission that stands for holding this one everywhere, or within at least one scope. It does not tell which, so
 * leave the rows to a policy.
 *
 * @example page({ require: inAnyScope('forum.manage'), get: listForums })
 */
export function inAnyScope(permission: string): string {
  checkAsked(permission)
  return ANY_SCOPE_MARK + permissionIn(permission)
}
