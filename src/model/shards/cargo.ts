import { createHash } from 'node:crypto'
import type { Connection } from '../../sql/connection.ts'
import { type Sql, sql } from '../../sql/sql.ts'
import { beside } from '../beside.ts'
import { StoredChange } from '../history/models.ts'
import { type StoredEntry, withPresentNames } from '../history/read.ts'
import { STREAM_BATCH } from '../query/rows.ts'
import type { AnyRow } from '../row-types.ts'
import type { Column } from '../schema/column.ts'
import type { Schema } from '../schema/schema.ts'
import type { Table } from '../schema/table.ts'
import { insertRows } from '../write/insert.ts'
import { keyValue } from './keys.ts'

const equals = (column: Column, value: unknown): Sql => sql`${sql.raw(column.quoted)} = ${column.store(value)}`

/** Each table after those that its required refs point at. */
function parentsFirst(tables: readonly Table[]): Table[] {
  const ordered = new Set<Table>()
  function visit(table: Table): void {
    for (const { to, columns } of table.refs)
      if (tables.includes(to) && !ordered.has(to) && !columns.some(({ nullable }) => nullable)) visit(to)
    ordered.add(table)
  }
  tables.forEach(visit)
  return [...ordered]
}

/** All the rows of one shard key, trashed ones, history and grants included. No hook or policy sees them. */
export class Cargo {
  readonly #key: string
  readonly #tables: readonly Table[]
  readonly #history: Table | undefined

  constructor(schema: Schema, key: string) {
    this.#key = key
    this.#tables = parentsFirst(
      schema.tables.filter(({ shardKey }) => shardKey && keyValue(shardKey, key) !== undefined),
    )
    this.#history = this.#tables.find(
      ({ model, connection }) => model === beside(schema, connection.name, StoredChange),
    )
  }

  /** Copies them into the shard of the open transaction. */
  async copyFrom(source: Connection): Promise<void> {
    for (const table of this.#tables) {
      const empty = Object.fromEntries(this.#forwardColumns(table).map(({ name }) => [name, null]))
      for await (const rows of this.#read(source, table))
        await insertRows(
          table,
          rows.map((row) => ({ ...row, ...empty })),
        )
    }
    for (const table of this.#tables) {
      const columns = this.#forwardColumns(table)
      for await (const rows of columns.length > 0 ? this.#read(source, table) : []) {
        for (const row of rows.filter((one) => columns.some(({ name }) => one[name] !== null))) {
          const [set, where] = [columns, table.key].map((some) =>
            some.map((column) => equals(column, row[column.name])),
          )
          await table.connection.write(
            sql`update ${table.quoted} set ${sql.join(set ?? [])} where ${sql.join(where ?? [], sql` and `)}`,
          )
        }
      }
    }
  }

  /** Deletes them from the shard of the open transaction. */
  async remove(): Promise<void> {
    for (const table of this.#tables) {
      const emptied = this.#forwardColumns(table).map((column) => equals(column, null))
      if (emptied.length > 0)
        await table.connection.write(sql`update ${table.quoted} set ${sql.join(emptied)} where ${this.#own(table)}`)
    }
    for (const table of this.#tables.toReversed())
      await table.connection.write(sql`delete from ${table.quoted} where ${this.#own(table)}`)
  }

  /** The number of rows and a hash of all their values, by table. */
  async fingerprints(shard: Connection): Promise<Map<string, { rows: number; hash: string }>> {
    const found = new Map<string, { rows: number; hash: string }>()
    for (const table of this.#tables) {
      const hash = createHash('sha256')
      let count = 0
      for await (const rows of this.#read(shard, table)) {
        for (const row of rows) hash.update(JSON.stringify(Object.values(row).map(comparable)))
        count += rows.length
      }
      found.set(table.sqlName, { rows: count, hash: hash.digest('hex') })
    }
    return found
  }

  /** The optional refs to rows that may come later. They are filled in once all rows are there. */
  #forwardColumns(table: Table): Column[] {
    const later = this.#tables.slice(this.#tables.indexOf(table))
    const columns = table.refs.flatMap((ref) => (later.includes(ref.to) ? ref.columns : []))
    return [...new Set(columns)].filter(({ nullable }) => nullable)
  }

  #own({ shardKey }: Table): Sql {
    return equals(shardKey as Column, keyValue(shardKey as Column, this.#key))
  }

  async *#read(shard: Connection, table: Table): AsyncGenerator<AnyRow[]> {
    if (table !== this.#history) return yield* select(shard, table, this.#own(table))
    // Entries get new ids, above those of the notes on renamed columns, so they must bear today's names.
    const renames: StoredEntry[] = []
    for await (const rows of select(shard, table, sql`shard_key is null`)) renames.push(...(rows as StoredEntry[]))
    for await (const rows of select(shard, table, this.#own(table))) {
      yield (rows as StoredEntry[]).map((entry) => {
        const { id: _id, ...kept } = entry
        const named = withPresentNames(
          entry,
          renames.filter(({ model }) => model === entry.model),
        )
        return {
          ...kept,
          changes: JSON.stringify(Object.fromEntries(named.map(([name, pair], at) => [name ?? `dropped ${at}`, pair]))),
        }
      })
    }
  }
}

function comparable(value: unknown): unknown {
  if (value instanceof Uint8Array) return Buffer.from(value).toString('base64')
  return typeof value === 'bigint' ? String(value) : value
}

async function* select(shard: Connection, { stored, key, quoted }: Table, where: Sql): AsyncGenerator<AnyRow[]> {
  const list = (columns: readonly Column[]): Sql =>
    sql.join(columns.map((column) => column.read(sql.raw(column.quoted))))
  const query = sql`select ${list(stored)} from ${quoted} where ${where} order by ${list(key)}`
  for await (const { rows } of shard.stream(query, STREAM_BATCH))
    yield rows.map((raw) => Object.fromEntries(stored.map((column, at) => [column.name, column.decode(raw[at])])))
}
