import { basename } from 'node:path'
import { App } from '../../app/app.ts'
import type { Module } from '../../app/module.ts'
import { terminalLogger } from '../../core/logging/log.ts'
import { randomToken } from '../../core/random.ts'
import { createTables } from '../../migrate/create-tables.ts'
import type { AnyModel } from '../../model/model.ts'
import { admin } from '../../modules/admin/module.ts'
import { api } from '../../modules/api/module.ts'
import { MAIN_CONNECTION } from '../../sql/connections.ts'
import { findDialect } from '../../sql/dialects.ts'
import { type ConnectionSettings, optionsOf } from '../../sql/settings.ts'
import { databaseStorage } from '../../storage/database.ts'

/** The connection of the inspected models. The main one is in memory, and holds Purlin's own tables. */
export const INSPECTED = 'inspected'

interface BareOptions {
  /** An empty folder, so that no file of the working directory is served or read as configuration. */
  readonly root: string
  readonly settings: ConnectionSettings
  readonly mayWrite: boolean
  readonly models: readonly AnyModel[]
  readonly owner: Module
}

/** An app without a project: the admin and the API for the models of some database. */
export class BareApp extends App {
  constructor({ root, settings, mayWrite, models, owner }: BareOptions) {
    const { scheme, location } = settings
    const options = optionsOf(settings)
    // A relative path does not start from this app's root.
    const file = findDialect(settings).fileOf?.(settings)
    const url = file ? `${scheme}:${file}` : options.url
    const title = basename(location.replace(/^.*@/s, '')) || scheme
    super({
      root,
      env: {},
      mode: 'production',
      logger: terminalLogger('warn'),
      secret: randomToken(),
      // Cookies do not tell ports apart, and several may run at once.
      sessions: { cookie: `purlin_admin_${process.pid}` },
      pages: false,
      database: 'sqlite::memory:',
      // The journal mode is stored in a SQLite file, and the programs that own it may not cope with another.
      connections: { [INSPECTED]: { wal: false, ...options, url, readOnly: !mayWrite } },
      storage: databaseStorage(),
      models,
      modules: [owner, admin({ title, home: false }), api({ title, models })],
    })
  }

  protected override async checkMigrations(): Promise<void> {
    await createTables(this.database, [this.database.connections.get(MAIN_CONNECTION)])
  }
}
