import { accessOf, type Caller } from '../access.ts'
import type { SudoDb } from '../db.ts'
import { keyText, parseLookup, type Tuple, tupleOf } from '../query/keys.ts'
import { loadRows } from '../query/load.ts'
import { missingRow } from '../query/rows.ts'
import { type Spec, specOf } from '../query/spec.ts'
import type { Table } from '../schema/table.ts'
import { invalidWrite } from '../write/input.ts'
import { lockTargets } from '../write/targets.ts'
import { LONGEST_KEY } from './models.ts'

/** Names a row in the tables of links, tags and properties. */
export interface RowName {
  readonly model: string
  readonly rowKey: string
}

/** The row that links, tags or properties are about. Its own policy decides who may read and change them. */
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
    if (!row) throw missingRow(this.table)
    return this.#name(tupleOf(this.table.key, row))
  }

  /** Runs `work` in a transaction, if the visitor may update the row. Its lock makes concurrent changes take turns. */
  async change<T>(work: (name: RowName) => Promise<T>): Promise<T> {
    const access = await accessOf(this.caller)
    const main = this.caller.database.connections.get()
    const own = this.table.connection
    const lock = async (): Promise<RowName> => {
      const [key = []] = await lockTargets(access, this.#spec, { action: 'update', single: {} })
      const name = this.#name(key)
      if ([...name.rowKey].length <= LONGEST_KEY) return name
      throw invalidWrite(
        `A row whose key has more than ${LONGEST_KEY} characters cannot have links, tags or properties.`,
      )
    }
    if (own === main) return main.atomically(async () => work(await lock()))
    const name = await own.atomically(lock)
    return main.atomically(() => work(name))
  }

  get #spec(): Spec {
    return specOf(this.table, { where: parseLookup(this.table, this.#lookup), selected: this.table.key })
  }

  #name(key: Tuple): RowName {
    return { model: this.table.name, rowKey: keyText(this.table.key, key) }
  }
}
