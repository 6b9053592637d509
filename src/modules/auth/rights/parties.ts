import type { NamedRight } from '../models/people.ts'
import { checkPermission, invalidRight, nameOf, type PermissionSet, type Role } from './declare.ts'

/** A row, or its id. */
export type Identified = number | { readonly id: number }

type Scoped = { readonly scope?: string | number | undefined }

/** Something that can be held: a permission, a set or a role, everywhere or within a scope, or a place in a group. */
export type Right =
  | ({ readonly permission: string } & Scoped)
  | ({ readonly set: PermissionSet | string } & Scoped)
  | ({ readonly role: Role | string } & Scoped)
  | { readonly group: Identified }

/** Who or what holds rights. */
export type Holder =
  | { readonly user: Identified }
  | { readonly group: Identified }
  | { readonly role: Role | string }
  | { readonly set: PermissionSet | string }

export type ScopedRight = NamedRight & { readonly scope: string }
export type ReadRight = ScopedRight | { readonly kind: 'group'; readonly id: number }
export type ReadHolder =
  { readonly kind: 'user' | 'group'; readonly id: number } | { readonly kind: 'role' | 'set'; readonly name: string }

export function idOf(given: Identified): number {
  const id = typeof given === 'object' ? given?.id : given
  if (Number.isSafeInteger(id)) return id
  throw invalidRight(
    `${typeof id === 'string' ? JSON.stringify(id) : String(id)} is not the id of a user or a group.`,
    'Give the row, or its id as a number.',
  )
}

function onlyEntry(given: object, subject: string, kinds: readonly string[]): [string, never] {
  const [entry, ...others] = Object.entries(given ?? {})
  if (entry && others.length === 0 && kinds.includes(entry[0])) return entry as [string, never]
  throw invalidRight(
    `${subject} must name exactly one thing.`,
    `Write one of ${kinds.map((kind) => `{ ${kind} }`).join(', ')}.`,
  )
}

/** An unset scope would widen a right to everywhere, so `undefined` is refused. */
export function readScope(given: Scoped): string {
  if (!('scope' in given)) return ''
  const { scope } = given
  if ((typeof scope === 'string' && scope !== '' && scope.length <= 100) || Number.isSafeInteger(scope))
    return String(scope)
  throw invalidRight(
    `${JSON.stringify(scope)} cannot be a scope.`,
    'Give a text or a whole number, or leave it out for everywhere.',
  )
}

export function readRight(given: Right): ReadRight {
  const { scope: _, ...rest } = (given ?? {}) as Scoped
  const [kind, value] = onlyEntry(rest, 'A right', ['permission', 'set', 'role', 'group'])
  const scope = readScope(given as Scoped)
  if (kind === 'permission') return { kind, name: checkPermission(value), scope }
  if (kind !== 'group') return { kind: kind as 'role' | 'set', name: nameOf(value), scope }
  if (scope) throw invalidRight('A place in a group has no scope.', 'Give the group its rights within that scope.')
  return { kind, id: idOf(value) }
}

export function readHolder(given: Holder): ReadHolder {
  const [kind, value] = onlyEntry(given, 'A holder', ['user', 'group', 'role', 'set'])
  return kind === 'user' || kind === 'group'
    ? { kind, id: idOf(value) }
    : { kind: kind as 'role' | 'set', name: nameOf(value) }
}

export function canHold(holder: ReadHolder['kind'], right: ReadRight['kind']): boolean {
  return holder === 'user' || (holder === 'set' ? right === 'permission' : right !== 'group')
}
