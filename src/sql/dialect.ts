import type { Dialect as KyselyDialect } from 'kysely'
import type { Introspect } from './catalog.ts'
import type { Ddl } from './ddl.ts'
import type { Driver } from './driver.ts'
import type { AlterFound } from './found-changes.ts'
import type { Grammar } from './grammar.ts'
import type { ConnectionSettings } from './settings.ts'
import type { Sql } from './sql.ts'

/** A program to start, such as a database's own shell. Passwords travel in `env`, where other users cannot see them. */
export interface ShellCommand {
  /** The names that the program may have; the first one installed is used. */
  readonly programs: readonly string[]
  readonly args: readonly string[]
  readonly env: Readonly<Record<string, string>>
}

/** An empty database for one test run. */
export interface ScratchDatabase {
  readonly url: string
  drop(): Promise<void>
}

/** How to tell whether a replica has caught up with its primary. */
export interface Replication {
  /** Asks the primary for a place in its log that no committed write lies beyond. */
  readonly written: Sql
  /** Asks a replica how much of that log its queries see. NULL on a server that is no replica. */
  readonly replayed: Sql
  /** Makes either answer into a number that grows with the log, or undefined if it cannot be one. */
  position(answer: string): bigint | undefined
}

/** All that Purlin needs to work with one kind of database. */
export interface Dialect {
  /** The URL schemes that it answers to, without the colon. */
  readonly schemes: readonly string[]
  readonly grammar: Grammar
  readonly ddl: Ddl
  /** Describes what a database holds, for `purlin inspect` and `purlin check`. */
  readonly introspect: Introspect
  /** Changes a table that migrations have adopted. */
  readonly alterFound: AlterFound
  /** Without it, a connection cannot have replicas. */
  readonly replication?: Replication
  /** Loads the driver's library and makes a pool. Called at the first query. */
  connect(settings: ConnectionSettings): Promise<Driver>
  /** Makes an empty database beside the one that `settings` names. */
  scratch(settings: ConnectionSettings, name: string): Promise<ScratchDatabase>
  /** For a database that is a file, its absolute path. */
  fileOf?(settings: ConnectionSettings): string
  /** Copies such a database, while it is in use, into an empty file. Gives whatever a check finds wrong with the copy. */
  backUp?(settings: ConnectionSettings, copy: string): Promise<string[]>
  shell(settings: ConnectionSettings): ShellCommand
  /** The parts of a Kysely dialect other than its driver, made from the library that is passed in. */
  kysely(library: typeof import('kysely')): Omit<KyselyDialect, 'createDriver'>
}
