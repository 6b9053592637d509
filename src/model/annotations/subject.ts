import { accessOf, type Caller } from '../access.ts'
import type { SudoDb } from '../db.ts'
import type { Action } from '../policy.ts'
import { keyText, parseLookup, type Tuple, tupleOf } from '../query/keys.ts'
import { loadRows } from '../query/load.ts'
import { narrowed, type Spec, specOf } from '../query/spec.ts'
import { missingRow, refusal } from '../refusals.ts'
import type { Table } from '../schema/table.ts'
import { lockTargets } from '../write/targets.ts'
import { refuseLongKey } from './models.ts'

/** Names a row in the tables of links, tags and properties. */
export interface RowName {
  readonly model: string
  readonly rowKey: string
}

/** The row that links, tags, properties or grants are about. Its own policy decides who may read and change them. */
export class Subject {
  readonly caller: Caller
  readonly table: Table
  readonly #lookup: unknown

  constructor(caller: Caller, table: Table, lookup: unknown) {
    this.caller = caller
    this.table = table
    this.#lookup = lookup
  }

  /** The way to the stored annotations, once the row's policy has had its say. */
  get store(): SudoDb {
    return this.caller.db.sudo()
  }

  /** Throws `NotFound` unless the visitor may read the row. */
  async readable(): Promise<RowName> {
    const [row] = await loadRows(await accessOf(this.caller), this.#spec, { single: true })
    if (!row) throw missingRow(this.caller, this.#spec)
    return this.#name(tupleOf(this.table.key, row))
  }

  /** Throws unless the visitor may do this with the row. */
  async permitted(action: Action): Promise<RowName> {
    const name = await this.readable()
    const access = await accessOf(this.caller)
    const allowed = narrowed(this.#spec, { is: 'allowed', action })
    if ((await loadRows(access.untracked, allowed, { single: true })).length > 0) return name
    throw refusal(access, this.table, action, this.#spec.where)
  }

  /** Like `permitted`, and holds the row until the transaction ends. */
  async locked(action: Action): Promise<RowName> {
    const [key = []] = await lockTargets(await accessOf(this.caller), this.#spec, { action, single: {} })
    const name = this.#name(key)
    refuseLongKey(name.rowKey)
    return name
  }

  /** Runs `work` in a transaction, if the visitor may update the row. Its lock makes concurrent changes take turns. */
  async change<T>(work: (name: RowName) => Promise<T>): Promise<T> {
    await accessOf(this.caller)
    const main = this.caller.database.connections.get()
    const own = this.table.connection
    if (own === main) return main.atomically(async () => work(await this.locked('update')))
    const name = await own.atomically(() => this.locked('update'))
    return main.atomically(() => work(name))
  }

  get #spec(): Spec {
    return specOf(this.table, { where: parseLookup(this.table, this.#lookup), selected: this.table.key })
  }

  #name(key: Tuple): RowName {
    return { model: this.table.name, rowKey: keyText(this.table.key, key) }
  }
}
