import { refuseUnknownOptions } from '../../../core/options.ts'
import type { HasDb } from '../../../work/context.ts'
import { callerBehind } from '../../../work/host.ts'
import type { RightKind } from '../models/people.ts'
import { setRight } from './assigning.ts'
import { Catalogue } from './catalogue.ts'
import { define, nameOf, type PermissionSet, type Role, type RoleOptions, type SetOptions } from './declare.ts'
import { changeDefinition, createDefinition, deleteDefinition } from './definitions.ts'
import { limitedVisitor } from './limits.ts'
import { type Holders, type Holdings, listHeld, listHolders, listNotHeld, ofKind } from './listing.ts'
import { type Holder, type Right, readHolder, readRight, readScope } from './parties.ts'

interface HoldersOptions {
  /** Also counts what is held through a group, a role, a set or a higher rank, and what is held everywhere. */
  readonly inherited?: boolean
}

interface InScope {
  readonly scope?: string | number
}

/** Who holds which roles and permissions, as the visitor may see and change it. Made by `rights()`. */
export class Rights {
  readonly #ctx: HasDb

  /** @internal */
  constructor(ctx: HasDb) {
    this.#ctx = ctx
  }

  /**
   * Gives a right, and says whether it is new to the holder.
   *
   * @example await rights(ctx).assign({ role: Moderator, scope: forum.id }, { user: ann })
   */
  async assign(right: Right, to: Holder): Promise<boolean> {
    return setRight(this.#ctx, readRight(right), readHolder(to), true)
  }

  /** Takes back what `assign` gave, and says whether there was such an assignment. */
  async remove(right: Right, from: Holder): Promise<boolean> {
    return setRight(this.#ctx, readRight(right), readHolder(from), false)
  }

  /** Those who have been given a right. Administrators are among them only if they have. */
  holders(right: Right, options: HoldersOptions = {}): Promise<Holders> {
    return this.#holders(right, true, options)
  }

  /** All those who are not its `holders`, and could be. */
  nonHolders(right: Right, options: HoldersOptions = {}): Promise<Holders> {
    return this.#holders(right, false, options)
  }

  /** What a holder has been given directly: in any scope, or in just this one. */
  async heldBy(holder: Holder, options: InScope = {}): Promise<Holdings> {
    refuseUnknownOptions('heldBy()', options, ['scope'])
    return listHeld(this.#ctx, readHolder(holder), readScope(options) || undefined)
  }

  /** What a holder has not been given directly: everywhere, or within this scope. */
  async notHeldBy(holder: Holder, options: InScope = {}): Promise<Holdings> {
    refuseUnknownOptions('notHeldBy()', options, ['scope'])
    return listNotHeld(this.#ctx, readHolder(holder), readScope(options))
  }

  /** Those that are declared and those made at run time, the highest rank first. */
  async roles(): Promise<Role[]> {
    return ofKind('role', (await this.#catalogue()).all)
  }

  /** Those that are declared and those made at run time, by name. */
  async sets(): Promise<PermissionSet[]> {
    return ofKind('set', (await this.#catalogue()).all)
  }

  /** Stores a role, which unlike a declared one can be changed while the app runs. */
  async createRole(name: string, options: RoleOptions = {}): Promise<Role> {
    return createDefinition(this.#ctx, define('role', name, options, false))
  }

  /** Like `createRole`, for a permission set. */
  async createSet(name: string, options: SetOptions = {}): Promise<PermissionSet> {
    return createDefinition(this.#ctx, define('set', name, options, false))
  }

  /** Changes the options that are given. A list takes the place of the former one. */
  async updateRole(role: Role | string, changes: RoleOptions): Promise<Role> {
    return (await this.#update('role', nameOf(role), changes)) as Role
  }

  /** Like `updateRole`, for a permission set. */
  async updateSet(set: PermissionSet | string, changes: SetOptions): Promise<PermissionSet> {
    return (await this.#update('set', nameOf(set), changes)) as PermissionSet
  }

  /** Also takes it from all who hold it. */
  async deleteRole(role: Role | string): Promise<void> {
    await deleteDefinition(this.#ctx, { kind: 'role', name: nameOf(role) })
  }

  /** Like `deleteRole`, for a permission set. */
  async deleteSet(set: PermissionSet | string): Promise<void> {
    await deleteDefinition(this.#ctx, { kind: 'set', name: nameOf(set) })
  }

  async #catalogue(): Promise<Catalogue> {
    await limitedVisitor(this.#ctx)
    return Catalogue.load(this.#ctx)
  }

  async #holders(right: Right, holding: boolean, options: HoldersOptions): Promise<Holders> {
    refuseUnknownOptions('holders()', options, ['inherited'])
    return listHolders(this.#ctx, readRight(right), holding, options.inherited === true)
  }

  #update(kind: 'role' | 'set', name: string, changes: RoleOptions): Promise<unknown> {
    const given = Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined))
    return changeDefinition(this.#ctx, { kind, name }, ({ label, rank, includes }) => {
      const named = (sort: RightKind): string[] => includes.flatMap((right) => (right.kind === sort ? right.name : []))
      const ofRole = kind === 'role' && { rank, inherits: named('role'), sets: named('set') }
      return define(kind, name, { label, permissions: named('permission'), ...ofRole, ...given }, false)
    })
  }
}

/**
 * Assigns, removes and lists roles, permissions and places in groups, as the visitor. With the app, or with
 * `{ db: ctx.db.sudo() }`, nothing is refused.
 */
export function rights(ctx: HasDb): Rights {
  // Throws, with the fix, for anything but a context.
  callerBehind(ctx)
  return new Rights(ctx)
}
