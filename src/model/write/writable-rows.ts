import { type Awaitable, andThen } from '../../core/awaitable.ts'
import { refuseUnknownOptions } from '../../core/options.ts'
import { Access } from '../access.ts'
import type { AnyModel } from '../model.ts'
import { refuseArguments } from '../paging/listing.ts'
import { invalidQuery } from '../query/condition.ts'
import { parseLookup } from '../query/keys.ts'
import { Rows } from '../query/rows.ts'
import { isWindowed, narrowed, type Spec } from '../query/spec.ts'
import type { Changes, FieldName, Lookup, Mode, NewRow } from '../row-types.ts'
import { createRows } from './create.ts'
import { deleteRows, type Removal, restoreRows } from './delete.ts'
import { readBack } from './read-back.ts'
import { updateRow, updateRows } from './update.ts'
import { upsertRow } from './upsert.ts'

export interface VersionCheck {
  /** The version that the change is based on. If the row has another by now, `StaleRow` is thrown. */
  readonly version?: number | undefined
}

/** The part of a query that writes. Each write takes effect whole or not at all, and obeys the policy. */
export class WritableRows<M extends AnyModel, R, As extends Mode> extends Rows<M, R> {
  /** Adds a row, and gives it as this query would load it. */
  async create(values: NewRow<M, As>): Promise<R> {
    return (await createRows(await this.#access(), this.spec, [values]))[0] as R
  }

  /** Adds any number of rows, and gives them in the same order. */
  async createMany(rows: readonly NewRow<M, As>[]): Promise<R[]> {
    if (!Array.isArray(rows)) throw invalidQuery('createMany() takes a list of rows.', 'For one row, use create().')
    return (await createRows(await this.#access(), this.spec, rows)) as R[]
  }

  /**
   * Changes one row, and gives it as it is afterwards.
   *
   * @example await products.update(7, { price: '9.50', stock: { increment: -1 } })
   */
  async update(lookup: Lookup<M>, changes: Changes<M, As>, check: VersionCheck = {}): Promise<R> {
    refuseUnknownOptions('update()', check, ['version'])
    return (await updateRow(await this.#access(), this.#one(lookup), changes, check.version)) as R
  }

  /** Changes the matching rows that the visitor may update, and gives their number. */
  async updateMany(changes: Changes<M, As>, ...none: []): Promise<number> {
    return updateRows(await this.#access(), this.#many('updateMany', none), changes)
  }

  /**
   * Updates the row that has these values in the unique fields `by` (default: the key), or else creates it.
   *
   * @example await products.upsert({ sku: 'A-1', name: 'Lamp' }, { by: ['sku'] })
   */
  async upsert(
    values: NewRow<M, As>,
    options: {
      readonly by?: readonly FieldName<M>[]
      /** What to change in a row that exists. Default: the same values. */
      readonly update?: Changes<M, As>
    } = {},
  ): Promise<R> {
    refuseUnknownOptions('upsert()', options, ['by', 'update'])
    if (options.by !== undefined && !Array.isArray(options.by))
      throw invalidQuery('upsert() takes a list of fields in "by".', "Write it like { by: ['sku'] }.")
    return (await upsertRow(await this.#access(), this.spec, values, options)) as R
  }

  /** Deletes one row. With `softDelete`, that moves it to the trash. */
  async delete(lookup: Lookup<M>, check: VersionCheck = {}): Promise<void> {
    refuseUnknownOptions('delete()', check, ['version'])
    await this.#remove('delete', this.#one(lookup), check)
  }

  /** Deletes the matching rows that the visitor may delete, and gives their number. */
  async deleteMany(...none: []): Promise<number> {
    return this.#remove('delete', this.#many('deleteMany', none))
  }

  /** Brings a row back from the trash. */
  async restore(lookup: Lookup<M>): Promise<R> {
    const access = await this.#access()
    const keys = await restoreRows(access, this.#one(lookup), {})
    return (await readBack(access, this.spec, keys))[0] as R
  }

  /** Brings the matching rows back from the trash, and gives their number. */
  async restoreMany(...none: []): Promise<number> {
    return (await restoreRows(await this.#access(), this.#many('restoreMany', none))).length
  }

  /** Deletes a row of a model with `softDelete` for good, whether or not it is in the trash. */
  async purge(lookup: Lookup<M>): Promise<void> {
    await this.#remove('purge', { ...this.#one(lookup), trash: this.spec.trash === 'only' ? 'only' : 'with' }, {})
  }

  /** Purges the matching rows in the trash. After `withDeleted()`, it purges the matching live ones too. */
  async purgeMany(...none: []): Promise<number> {
    return this.#remove('purge', {
      ...this.#many('purgeMany', none),
      trash: this.spec.trash === 'with' ? 'with' : 'only',
    })
  }

  async #remove(action: Removal, spec: Spec, single?: VersionCheck): Promise<number> {
    return deleteRows(await this.#access(), spec, action, single)
  }

  #access(): Awaitable<Access> {
    // What a write decides must rest on the rows as they are.
    const caller = { ...this.caller, cacheFor: 0 }
    const { model, history, hooks, relations, referrers } = this.spec.table
    const needsActor =
      !caller.isSudo || model.options.stamps || history || hooks.length + relations.size + referrers.length > 0
    return andThen(needsActor ? caller.actor() : null, (actor) => new Access(caller, actor, caller.isSudo))
  }

  #one(lookup: unknown): Spec {
    const spec = narrowed(this.spec, parseLookup(this.spec.table, lookup))
    return isWindowed(spec) ? { ...spec, limit: undefined, offset: 0 } : spec
  }

  #many(method: string, surplus: readonly unknown[]): Spec {
    refuseArguments(method, surplus)
    const { where, everyRow, table } = this.spec
    if (where !== true || everyRow) return this.spec
    throw invalidQuery(
      `${method}() has no filter, and would touch every row of "${table.name}".`,
      'Add where(), or everyRow() if that is meant.',
    )
  }
}
