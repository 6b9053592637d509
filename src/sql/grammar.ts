import type { ColumnType } from './column-type.ts'
import type { Sql } from './sql.ts'

/** How far a transaction is kept from others' writes. */
export type Isolation = 'read committed' | 'repeatable read' | 'serializable'

/** A stretch of the calendar that rows can be grouped by. */
export type Period = 'day' | 'week' | 'month' | 'year'

/** A search without regard to case: for each character, all the characters that count as the same one. */
export interface CaselessPattern {
  readonly characters: readonly (readonly string[])[]
  readonly atStart: boolean
  readonly atEnd: boolean
}

/** The statements that read a query in batches while its connection stays free for others in between. */
export interface Cursor {
  /** Binds no values of its own. */
  readonly open: Sql
  /** Reads the next `size` rows. */
  fetch(size: number): Sql
  readonly close: Sql
}

/** Makes instants of what other programs store. None of these binds a value of its own. */
export interface InstantReaders {
  /** `2027-01-31`, perhaps with a time after a space or a T, and then perhaps `Z` or `+01:00`. No zone means UTC. */
  fromIsoText(text: Sql): Sql
  fromUnixTime(milliseconds: Sql): Sql
  /** Drops what is finer than a millisecond from the database's own timestamp. */
  toMilliseconds(timestamp: Sql): Sql
}

/** Everything that one database spells, or must be made to answer, differently from the others. */
export interface Grammar {
  /** Picks the variant in `sql.variants()` and in `.sql` files. */
  readonly name: string
  /** The most values that one statement may bind. */
  readonly maxParameters: number
  /** Whether `insert` and `update` take `returning`. Without it, the driver reports `insertedIds`. */
  readonly returning: boolean
  /** Whether a statement that changes the schema commits the transaction that it is in. */
  readonly schemaChangeCommits?: boolean
  /** What follows `insert into t` for a row of nothing but defaults. */
  readonly defaultRow: Sql
  /** A global pattern for texts, quoted names and comments, if they are not those of SQLite and PostgreSQL. */
  readonly quoting?: RegExp
  readonly instants: InstantReaders

  quote(name: string): string
  /** The marker of the value at `position`, counted from 1. */
  placeholder(position: number): string
  /** How many markers these bare words hold. Only for a database that takes one without a value for NULL. */
  countMarkers?(words: string): number
  /** What follows an expression to test it against a list of any length, the empty one too. */
  inList(values: readonly unknown[], negated: boolean, type?: ColumnType): Sql

  /** The bound value, or piece of SQL, that stands for a value of this type. Never given `null`. */
  encode(value: unknown, type: ColumnType): unknown
  /** Makes what the driver returned into the value that the field promises; `undefined` if it is that already. */
  decoder(type: ColumnType): ((stored: unknown) => unknown) | undefined
  /** Makes any expression behave as a column of this type. */
  cast(expression: Sql, type: ColumnType): Sql
  /** A value of any type in a form that loses nothing when it is read and bound again, if reading it could. */
  exactly?(expression: Sql): Sql
  /** An expression that `<` and `order by` put in the right order. */
  comparable(expression: Sql, type: ColumnType): Sql
  /** Lower case, one character at a time and in every script, compared by code point. */
  lowerCase(text: Sql): Sql
  /** Matches `%`, `_` and their backslash escapes, counting case. */
  like(text: Sql, pattern: string): Sql
  search(text: Sql, pattern: CaselessPattern): Sql
  /** Whether a JSON array holds this string. */
  arrayHas(array: Sql, item: string): Sql
  /** Whether any value of a JSON object of texts passes a test. Without it, translated fields cannot be searched. */
  anyText?(object: Sql, test: (text: Sql) => Sql): Sql
  /** Whether a query gives any row. Needed only where the standard `exists (…)` does not serve. */
  exists?(query: Sql): Sql
  /** Exact addition of a value to a numeric column. */
  add(column: Sql, amount: unknown, type: ColumnType): Sql
  /** An exact sum, a least or greatest value, or an average: a float, or a decimal with four more places. */
  aggregate(name: 'sum' | 'avg' | 'min' | 'max', expression: Sql, type: ColumnType): Sql
  /** The date of an instant at this many seconds east of UTC. */
  localDate(instant: Sql, offsetSeconds: Sql): Sql
  /** The first day of the period that a date lies in. Weeks start on Monday. */
  startOf(period: Period, date: Sql): Sql

  /** One term of `order by` that puts NULLs last. */
  nullsLast(expression: Sql, direction: Sql): Sql
  limit(count: number | undefined, offset: number): Sql
  /** The clause that holds the selected rows of `table` until the transaction ends. */
  lock(table: Sql, skipLocked: boolean): Sql
  /** The clause that keeps others from changing the selected rows, but not from holding them too. Default: `lock`. */
  readonly shareLock?: Sql
  /** Makes generated keys go on after one that was given, on databases that do not see to that themselves. */
  advanceKey?(table: string, column: string, highest: unknown): Sql
  /** The statements that start a transaction. */
  begin(isolation: Isolation): readonly string[]
  /** A cursor that ends with its transaction, if the database has them. `name` is a plain word that no other open cursor has. */
  cursor?(name: string, query: Sql): Cursor
}
