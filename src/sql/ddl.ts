import type { ColumnType } from './column-type.ts'
import type { Result } from './driver.ts'
import type { ConnectionSettings } from './settings.ts'
import type { Sql } from './sql.ts'

/** A value as JSON holds it. A bigint or decimal is its digits, an instant its ISO text, and bytes are hexadecimal. */
export type Literal = string | number | boolean | null | readonly Literal[] | { readonly [key: string]: Literal }

/** What a column holds. */
export type ColumnSpec = ColumnType & {
  readonly optional?: boolean
  readonly default?: Literal
  /** Its values are names of models, which change when a model is renamed. */
  readonly namesModel?: boolean
}

/** A column as the database is to hold it. */
export type ColumnShape = ColumnSpec & { readonly name: string }

/** An index as the database is to hold it. */
export interface IndexShape {
  readonly columns: readonly string[]
  readonly unique: boolean
}

/** A foreign key as the database is to hold it. `references` are columns of the table `to`. */
export interface ForeignKeyShape {
  readonly columns: readonly string[]
  readonly to: string
  readonly references: readonly string[]
  readonly onDelete: 'restrict' | 'cascade' | 'setNull'
}

/** A table as the database is to hold it. Names of tables include the connection's prefix. */
export interface TableShape {
  readonly name: string
  readonly columns: readonly ColumnShape[]
  readonly key: readonly string[]
  /** Whether the database numbers the key. */
  readonly increment: boolean
  readonly indexes: readonly IndexShape[]
  readonly foreignKeys: readonly ForeignKeyShape[]
}

/** Runs a statement on the connection that a migration holds. */
export type RunSql = (statement: Sql | string) => Promise<Result>

/** What a dialect is given as a migration begins, commits and ends. */
export interface MigrationContext {
  readonly run: RunSql
  readonly settings: ConnectionSettings
  /** Whether it changes tables, and not only rows. */
  readonly restructures: boolean
}

/** How one database makes and changes tables. Indexes and constraints are named by `constraintName()`. */
export interface Ddl {
  /** Whether a rollback undoes changes to tables. If not, each statement must take effect whole or not at all. */
  readonly transactional: boolean

  /** Every table that it refers to exists already, or is itself. */
  createTable(table: TableShape): string[]
  dropTable(table: TableShape): string[]
  /**
   * Columns are matched by name. One may change its size, or between `integer` and `bigint`, and all its values fit.
   * A required column is added only with a default.
   */
  alterTable(before: TableShape, after: TableShape): string[]
  /** The two differ only in the name of the table or of a column, and list everything in the same order. */
  rename(before: TableShape, after: TableShape): string[]
  /** For a database whose `alterTable` would lose what was added by hand: the statements that put it back. */
  keepAdditions?(run: RunSql, before: TableShape, after: TableShape): Promise<string[]>
  /** A value written into a statement's text. Never given `null`. */
  literal(value: Literal, type: ColumnType): string
  /** A query that gives a row if the table exists. */
  findTable(name: string): Sql

  /** Shuts out other migrations and, if `transactional`, begins. Gives false if another one is under way. */
  enter(context: MigrationContext): Promise<boolean>
  /** Makes the work last. */
  commit(context: MigrationContext): Promise<void>
  /** Always follows `enter`. Undoes what was not committed, and leaves the connection as it was found. */
  leave(context: MigrationContext): Promise<void>
  /** What a script needs before and after one migration's statements. */
  readonly script: { readonly before: readonly string[]; readonly after: readonly string[] }
  /** Whether a statement failed only because it has been run before. Needed unless `transactional`. */
  isRepeat?(error: unknown): boolean
}
