import { PurlinError } from '../../core/errors.ts'
import type { ColumnShape } from '../../sql/ddl.ts'
import { NOTHING, type Sql, sql } from '../../sql/sql.ts'
import type { TableLayout } from '../layout.ts'
import type { Session } from '../session.ts'
import { columnIn } from '../steps/lookup.ts'
import { fitted, kindOf, orRefuse } from '../values.ts'

const BATCH = 500

/** A row by the names of its columns. */
export type StoredRow = Record<string, unknown>

export function idList(names: readonly string[]): Sql {
  return sql.join(names.map((name) => sql.id(name)))
}

export function allOf(conditions: readonly Sql[]): Sql {
  return sql.join(conditions, sql` and `)
}

/** A table's rows as they are at one point of a migration, with the values that fields of their types would have. */
export class Rows {
  readonly name: Sql
  readonly #sqlName: string
  readonly #session: Session
  readonly #table: TableLayout

  constructor(session: Session, table: TableLayout) {
    this.#sqlName = session.connection.settings.tablePrefix + table.name
    this.name = sql.id(this.#sqlName)
    this.#session = session
    this.#table = table
  }

  async count(condition?: Sql): Promise<number> {
    const { rows } = await this.#session.run(
      sql`select count(*) from ${this.name} ${condition ? sql`where ${condition}` : NOTHING}`,
    )
    return Number(rows[0]?.[0])
  }

  /** Reads the key and the named columns of each row, in batches that leave the connection free in between. */
  async *read(names: readonly string[] = this.#table.columns.map(({ name }) => name)): AsyncGenerator<StoredRow> {
    const { key } = this.#table
    const { grammar } = this.#session.connection
    const wanted = [...new Set([...key, ...names])]
    const decoders = wanted.map((name) => grammar.decoder(columnIn(this.#table, name)) ?? ((stored: unknown) => stored))
    for (let after = NOTHING; ; ) {
      const { rows } = await this.#session.run(
        sql`select ${idList(wanted)} from ${this.name} ${after} order by ${idList(key)} ${grammar.limit(BATCH, 0)}`,
      )
      const decoded: StoredRow[] = rows.map((row) =>
        Object.fromEntries(wanted.map((name, at) => [name, row[at] === null ? null : decoders[at]?.(row[at])])),
      )
      const last = decoded[BATCH - 1]
      // Before the caller has had the row, and perhaps changed it.
      if (last) after = sql`where (${idList(key)}) > (${sql.join(key.map((name) => this.#encode(name, last[name])))})`
      yield* decoded
      if (!last) return
    }
  }

  /** Gives the new row's key. */
  async insert(values: StoredRow): Promise<StoredRow> {
    const { run, connection } = this.#session
    const { grammar } = connection
    const { key, increment } = this.#table
    const [first = ''] = key
    const names = Object.keys(values)
    const list = sql.join(names.map((name) => this.#checked(name, values[name])))
    const content = names.length === 0 ? grammar.defaultRow : sql`(${idList(names)}) values (${list})`
    const isGenerated = increment && values[first] === undefined
    const returning = isGenerated && grammar.returning ? sql`returning ${sql.id(first)}` : NOTHING
    const { rows, insertedIds } = await run(sql`insert into ${this.name} ${content} ${returning}`)
    if (isGenerated) return { [first]: rows[0]?.[0] ?? insertedIds?.[0] }
    if (increment && grammar.advanceKey) await run(grammar.advanceKey(this.#sqlName, first, values[first]))
    return Object.fromEntries(key.map((name) => [name, values[name]]))
  }

  async update(row: StoredRow, values: StoredRow): Promise<void> {
    const changes = Object.entries(values).map(([name, value]) => sql`${sql.id(name)} = ${this.#checked(name, value)}`)
    if (changes.length > 0)
      await this.#session.run(sql`update ${this.name} set ${sql.join(changes)} where ${this.#is(row)}`)
  }

  async delete(row: StoredRow): Promise<void> {
    await this.#session.run(sql`delete from ${this.name} where ${this.#is(row)}`)
  }

  #is(row: StoredRow): Sql {
    const { key, name: table } = this.#table
    const missing = key.find((name) => row[name] === undefined || row[name] === null)
    if (missing) {
      throw new PurlinError('invalid_value', `A row of "${table}" was given without its key.`, {
        fix: `Include "${missing}".`,
      })
    }
    return allOf(key.map((name) => sql`${sql.id(name)} = ${this.#encode(name, row[name])}`))
  }

  /** SQLite would store anything, so the value is checked here for all three. */
  #checked(name: string, value: unknown): unknown {
    const column: ColumnShape = columnIn(this.#table, name)
    if (value === null) return null
    return this.#encode(name, orRefuse(fitted(value, kindOf(column)), `${this.#table.name}.${name}`))
  }

  /** A migration cannot tell which columns are secret, so the log shows no value. */
  #encode(name: string, value: unknown): Sql {
    return sql.secret(this.#session.connection.grammar.encode(value, columnIn(this.#table, name)))
  }
}
