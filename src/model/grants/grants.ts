import { PurlinError } from '../../core/errors.ts'
import { accessOf, type Caller } from '../access.ts'
import type { RowName, Subject } from '../annotations/subject.ts'
import { beside } from '../beside.ts'
import { callerOf, type Db } from '../db.ts'
import type { Query } from '../query/query.ts'
import { missingRow } from '../refusals.ts'
import type { AnyRow, Row } from '../row-types.ts'
import { placesOf } from '../shards/places.ts'
import { allVisible } from '../write/references.ts'
import { checkGrantable } from './filters.ts'
import { GRANTABLE, type Grantable, grantsTable, StoredGrant } from './models.ts'

type Identified = number | { readonly id: number }

/** A user or a group, as a row or by its id. */
export type GrantHolder =
  { readonly user: Identified; readonly group?: undefined } | { readonly group: Identified; readonly user?: undefined }

/** One action that is given (`allows`) or denied on a row. */
export interface Grant {
  readonly holder: 'user' | 'group'
  readonly holderId: number
  readonly action: Grantable
  readonly allows: boolean
}

type Actions = Grantable | readonly Grantable[]
type Holding = Pick<Grant, 'holder' | 'holderId'>
type StoredGrants = Query<typeof StoredGrant, Row<typeof StoredGrant, 'sudo'>, 'sudo'>

function holdingOf(given: GrantHolder): Holding {
  const [[holder, who] = [], ...others] = Object.entries(given ?? {}).filter(([, value]) => value !== undefined)
  const holderId = typeof who === 'object' ? (who as AnyRow | null)?.id : who
  if (others.length === 0 && (holder === 'user' || holder === 'group') && Number.isSafeInteger(holderId))
    return { holder, holderId: holderId as number }
  throw new PurlinError('invalid_grant', 'A grant is for one user or one group.', {
    status: 400,
    fix: 'Write { user } or { group }, with a row or its id.',
  })
}

/** Whether a holder has been given (`allows`) or denied anything on any row. */
export async function hasGrants(db: Db, holder: GrantHolder, allows: boolean): Promise<boolean> {
  const { database } = callerOf(db) as Caller
  for (const { connection, rows } of placesOf(database, db.sudo())) {
    const stored = beside(database.schema, connection.name, StoredGrant)
    if (
      stored &&
      (await rows(stored)
        .where({ ...holdingOf(holder), allows })
        .exists())
    )
      return true
  }
  return false
}

/** Who is given or denied what on one row. Made by `db.grants()`. */
export class Grants {
  readonly #subject: Subject

  /** @internal */
  constructor(subject: Subject) {
    this.#subject = subject
  }

  /** Needs the right to `share` the row. */
  async list(): Promise<Grant[]> {
    const name = await this.#subject.permitted('share')
    return this.#stored.where(name).select('holder', 'holderId', 'action', 'allows').all()
  }

  /**
   * Gives actions, in place of any denial of them to the same holder.
   *
   * @example await ctx.db.grants(Document, 7).give({ group: editors }, ['read', 'update'])
   */
  give(holder: GrantHolder, actions: Actions): Promise<void> {
    return this.#write(holder, actions, true)
  }

  /** Denies actions. A denial beats both the policy's rule and what is given to the user or their groups. */
  deny(holder: GrantHolder, actions: Actions): Promise<void> {
    return this.#write(holder, actions, false)
  }

  /** Takes back what was given or denied to this holder: these actions, or else all. */
  revoke(holder: GrantHolder, actions?: Actions): Promise<void> {
    return this.#write(holder, actions, undefined)
  }

  get #stored(): StoredGrants {
    const { caller, table, store } = this.#subject
    return store(grantsTable(caller.database.schema, table).model as typeof StoredGrant)
  }

  async #write(holder: GrantHolder, given: Actions | undefined, allows: boolean | undefined): Promise<void> {
    const holding = holdingOf(holder)
    const named =
      given === undefined && allows === undefined ? GRANTABLE : [given as Grantable].flat().map(checkGrantable)
    if (allows !== undefined) {
      this.#refuseIgnored()
      await this.#refuseUnknown(holding)
    }
    // The visitor is looked up before the transaction, as always.
    await accessOf(this.#subject.caller)
    await this.#subject.table.connection.atomically(async () => {
      const name: RowName = await this.#subject.locked('share')
      const present = this.#stored.where({ ...name, ...holding, action: { in: named } })
      const actions = allows === undefined ? (await present.all()).map(({ action }) => action) : [...new Set(named)]
      // Lifting a denial gives too, so every change needs the action itself.
      for (const action of actions) await this.#subject.locked(action)
      await present.deleteMany()
      if (allows !== undefined)
        await this.#stored.createMany(actions.map((action) => ({ ...name, ...holding, action, allows })))
    })
  }

  /** A denial that no rule looks at would seem to hold. */
  #refuseIgnored(): void {
    const { name, rules } = this.#subject.table
    if (rules?.grants) return
    throw new PurlinError('invalid_grant', `The policy of "${name}" takes no grants.`, {
      fix: "Give it grants: true, or grants: 'manual' if its rules use granted() and denied().",
    })
  }

  /** Whoever got that id later would inherit the grant. */
  async #refuseUnknown({ holder, holderId }: Holding): Promise<void> {
    const { caller } = this.#subject
    const model = caller.database.holders[holder]
    const table = model && caller.database.schema.table(model)
    if (table && !(await allVisible(await accessOf(caller), table, [[holderId]])))
      throw missingRow(caller, { table, where: false })
  }
}
