import { join } from 'node:path'
import { PurlinError } from '../core/errors.ts'
import { refuseUnknownOptions } from '../core/options.ts'
import type { Database } from '../model/database.ts'
import { placeName } from '../model/shards/places.ts'
import { membersOf } from '../sql/cluster.ts'
import type { Connection } from '../sql/connection.ts'
import { MAIN_CONNECTION } from '../sql/connections.ts'
import { type MadeMigration, type MakeOptions, makeMigrations } from './make/make.ts'
import { type DownOptions, migrateDown, scriptDown } from './run/down.ts'
import { isComplete } from './run/journal.ts'
import { Ledger } from './run/ledger.ts'
import { migrateUp, scriptUp, type UpOptions } from './run/up.ts'
import {
  folderSources,
  labelOf,
  listFolder,
  type MigratedModule,
  type MigrationName,
  moduleSources,
  namesake,
} from './sources.ts'

const MAKE_OPTIONS = ['name', 'module', 'folder', 'dryRun', 'data', 'adopt', 'rename', 'drop', 'fill', 'prompts']
const RUN_OPTIONS = ['to', 'onDone', 'allowDataLoss', 'fill', 'prompts']
const UP_OPTIONS = [...RUN_OPTIONS, 'acceptEdits']
const DOWN_OPTIONS = [...RUN_OPTIONS, 'count', 'module']

/** Where one migration stands. */
export interface MigrationStatus extends MigrationName {
  readonly connection: string
  /** `partial` stopped halfway, `edited` has changed since it was applied, and `unknown` is no longer in the code. */
  readonly state: 'applied' | 'pending' | 'partial' | 'edited' | 'unknown'
  readonly appliedAt: Date | undefined
}

function statusOf({ connection: place, entries, sources, edited }: Ledger): MigrationStatus[] {
  const connection = placeName(place)
  return [
    ...entries.map((entry): MigrationStatus => {
      const { module, name, appliedAt } = entry
      const known = !namesake(entry, sources) ? 'unknown' : edited.includes(entry) ? 'edited' : 'applied'
      return { module, name, connection, state: isComplete(entry) ? known : 'partial', appliedAt }
    }),
    ...sources
      .filter((source) => !namesake(source, entries))
      .map(
        ({ module, name }): MigrationStatus => ({ module, name, connection, state: 'pending', appliedAt: undefined }),
      ),
  ]
}

/** Makes, applies and undoes one app's migrations. It is `app.migrations`. */
export class Migrator {
  readonly #database: Database
  readonly #modules: readonly MigratedModule[]
  readonly #folder: string

  /** @internal */
  constructor(database: Database, modules: readonly MigratedModule[], root: string) {
    this.#database = database
    this.#modules = modules
    this.#folder = join(root, 'migrations')
  }

  /** Writes a migration for each connection whose models have changed. It needs no database. */
  async make(options: MakeOptions = {}): Promise<MadeMigration[]> {
    refuseUnknownOptions('make()', options, MAKE_OPTIONS)
    return makeMigrations({ database: this.#database, modules: this.#modules, folder: this.#folder }, options)
  }

  /** Applies the pending migrations, the modules' first, and gives their names. */
  async up(options: UpOptions = {}): Promise<string[]> {
    refuseUnknownOptions('up()', options, UP_OPTIONS)
    return migrateUp(await this.#ledgers(), this.#database.clock, options)
  }

  /** Undoes the app's last migration, or as many as the options say, and gives their names. */
  async down(options: DownOptions = {}): Promise<string[]> {
    refuseUnknownOptions('down()', options, DOWN_OPTIONS)
    return migrateDown(await this.#ledgers(), options)
  }

  /** The SQL that `up` would run. */
  async upSql(options: Pick<UpOptions, 'to'> = {}): Promise<string> {
    refuseUnknownOptions('upSql()', options, UP_OPTIONS)
    return scriptUp(await this.#ledgers(), options)
  }

  /** The SQL that `down` would run. */
  async downSql(options: Pick<DownOptions, 'to' | 'count' | 'module'> = {}): Promise<string> {
    refuseUnknownOptions('downSql()', options, DOWN_OPTIONS)
    return scriptDown(await this.#ledgers(), options)
  }

  /** Every migration of the code and of the databases: those that have run in that order, then the pending ones. */
  async status(): Promise<MigrationStatus[]> {
    return (await this.#ledgers()).flatMap(statusOf)
  }

  /** Throws unless every migration has been applied. A database that is ahead of the code passes. */
  async assertApplied(): Promise<void> {
    // The usual case is settled by the names alone, so a start does not load every file.
    const { entries, unfinished } = await Ledger.read(this.#database.connections.get(), [])
    const names = [...moduleSources(this.#modules), ...(await listFolder(this.#folder))]
    if (!unfinished && names.every((name) => namesake(name, entries))) return
    // A start must not need the ticket servers, since one of them may be down.
    const status = (await this.#ledgers(this.#database.connections.ticketServers)).flatMap(statusOf)
    const waiting = status.filter(({ state }) => state === 'pending' || state === 'partial')
    if (waiting.length === 0) return
    throw new PurlinError(
      'pending_migrations',
      `The database lacks these migrations: ${waiting.map(labelOf).join(', ')}.`,
      {
        fix: 'Apply them with: purlin migrate up',
      },
    )
  }

  /** A connection that no migration names is left unopened. */
  async #ledgers(except?: Connection): Promise<Ledger[]> {
    const sources = [...moduleSources(this.#modules), ...(await folderSources(this.#folder))]
    const names = new Set([MAIN_CONNECTION, ...sources.map((source) => source.connection)])
    const connections = [...names].map((name) => this.#database.connections.get(name))
    const databases = connections.filter((connection) => connection !== except).flatMap(membersOf)
    return Promise.all(databases.map((connection) => Ledger.read(connection, sources)))
  }
}
