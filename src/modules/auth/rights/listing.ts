import { appOf } from '../../../app/app-of.ts'
import type { Query } from '../../../model/query/query.ts'
import type { Filter } from '../../../model/query-types.ts'
import type { HasDb } from '../../../work/context.ts'
import { visitorOf } from '../../../work/host.ts'
import { configOf } from '../config.ts'
import { Group, GroupAssignment, type NamedRight, User, UserAssignment } from '../models/people.ts'
import { ADMINISTER, ASSIGN, MANAGE } from '../permissions.ts'
import { Catalogue, placeOf } from './catalogue.ts'
import { type AnyDefinition, atLeast, type PermissionSet, type Role } from './declare.ts'
import { assertMay } from './limits.ts'
import { canHold, type ReadHolder, type ReadRight, type ScopedRight } from './parties.ts'

/** Those who hold a right, or those who do not. The queries act as the visitor, and can be narrowed and paged. */
export interface Holders {
  readonly users: Query<typeof User>
  readonly groups: Query<typeof Group>
  readonly roles: Role[]
  readonly sets: PermissionSet[]
}

/** What a holder has been given, or what is left to give. Each entry can be passed to `assign` and `remove`. */
export interface Holdings {
  readonly groups: Query<typeof Group>
  readonly roles: { readonly role: string; readonly scope?: string }[]
  readonly sets: { readonly set: string; readonly scope?: string }[]
  readonly permissions: { readonly permission: string; readonly scope?: string }[]
}

const NONE = { id: { in: [] } } as const

export function ofKind<Kind extends 'role' | 'set'>(
  kind: Kind,
  all: readonly AnyDefinition[],
): (AnyDefinition & { kind: Kind })[] {
  return all.filter((definition): definition is AnyDefinition & { kind: Kind } => definition.kind === kind)
}

export async function listHolders(
  ctx: HasDb,
  right: ReadRight,
  holding: boolean,
  inherited: boolean,
): Promise<Holders> {
  const pick = <F extends object>(filter: F): F | { NOT: F } => (holding ? filter : { NOT: filter })
  if (right.kind === 'group') {
    await assertMay(ctx, 'read', [MANAGE, ASSIGN])
    const users = ctx
      .db(User)
      .where(pick({ groups: { some: { id: right.id } } }))
      .orderBy('name')
    return { users, groups: ctx.db(Group).where(NONE), roles: [], sets: [] }
  }
  await assertMay(ctx, 'read', [MANAGE, ASSIGN], right.scope)
  const catalogue = await Catalogue.load(ctx)
  if (right.kind !== 'permission') catalogue.get(right)
  const gives = (definition: AnyDefinition): boolean => {
    if (inherited && right.kind === 'role') return catalogue.permissionsOf(definition).includes(atLeast(right.name))
    return (inherited ? catalogue.within(definition) : definition.includes).some(
      (one) => placeOf(one) === placeOf(right),
    )
  }
  const ways = [right, ...(inherited ? catalogue.all.filter(gives) : [])].map(({ kind, name }) => ({ kind, name }))
  const scope = { in: inherited ? ['', right.scope] : [right.scope] }
  const own = { assignments: { some: { application: configOf(ctx).application, scope, OR: ways } } }
  const ofUsers: Filter<typeof User> = inherited ? { OR: [own, { groups: { some: own } }] } : own
  const others = catalogue.all.filter(
    (one) => placeOf(one) !== placeOf(right) && canHold(one.kind, right.kind) && gives(one) === holding,
  )
  return {
    users: ctx.db(User).where(pick(ofUsers)).orderBy('name'),
    groups: ctx.db(Group).where(pick(own)).orderBy('name'),
    roles: ofKind('role', others),
    sets: ofKind('set', others),
  }
}

async function directRights(ctx: HasDb, holder: ReadHolder): Promise<ScopedRight[]> {
  const { application } = configOf(ctx)
  if ('name' in holder)
    return (await Catalogue.load(ctx)).get(holder).includes.map((right) => ({ ...right, scope: '' }))
  return holder.kind === 'user'
    ? ctx.db(UserAssignment).where({ application, userId: holder.id }).all()
    : ctx.db(GroupAssignment).where({ application, groupId: holder.id }).all()
}

function asHoldings(groups: Query<typeof Group>, rights: readonly ScopedRight[]): Holdings {
  const list = <Kind extends NamedRight['kind']>(kind: Kind) =>
    rights
      .filter((right) => right.kind === kind)
      .map(({ name, scope }) => ({ ...({ [kind]: name } as Record<Kind, string>), ...(scope && { scope }) }))
  return { groups: groups.orderBy('name'), roles: list('role'), sets: list('set'), permissions: list('permission') }
}

/** `scope` is undefined for all scopes. */
export async function listHeld(ctx: HasDb, holder: ReadHolder, scope: string | undefined): Promise<Holdings> {
  const isSelf = holder.kind === 'user' && holder.id === (await visitorOf(ctx))?.id
  if (!isSelf) await assertMay(ctx, 'read', [MANAGE, ASSIGN], scope)
  const groups = ctx.db(Group).where(holder.kind === 'user' ? { members: { some: { id: holder.id } } } : NONE)
  return asHoldings(
    groups,
    (await directRights(ctx, holder)).filter((right) => scope === undefined || right.scope === scope),
  )
}

export async function listNotHeld(ctx: HasDb, holder: ReadHolder, scope: string): Promise<Holdings> {
  await assertMay(ctx, 'read', [MANAGE, ASSIGN], scope)
  const catalogue = await Catalogue.load(ctx)
  const held = new Set((await directRights(ctx, holder)).filter((right) => right.scope === scope).map(placeOf))
  const named = catalogue.all.flatMap(({ includes }) => includes.filter(({ kind }) => kind === 'permission'))
  const names = new Set([...(await appOf(ctx).permissions()), ...named].map(({ name }) => name))
  const permissions = [...names].filter((name) => name !== ADMINISTER && !name.startsWith(atLeast(''))).sort()
  const leadsBack = (right: NamedRight): boolean =>
    'name' in holder && catalogue.within(right).some((one) => placeOf(one) === placeOf(holder))
  const open = [...catalogue.all, ...permissions.map((name) => ({ kind: 'permission' as const, name }))]
    .filter((right) => canHold(holder.kind, right.kind) && !held.has(placeOf(right)) && !leadsBack(right))
    .map(({ kind, name }) => ({ kind, name, scope }))
  return asHoldings(ctx.db(Group).where(holder.kind === 'user' ? { members: { none: { id: holder.id } } } : NONE), open)
}
