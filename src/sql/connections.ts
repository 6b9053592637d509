import { PurlinError } from '../core/errors.ts'
import type { Logger } from '../core/logger.ts'
import { suggest } from '../core/suggest.ts'
import { Connection } from './connection.ts'
import type { Dialect } from './dialect.ts'
import { findDialect } from './dialects.ts'
import { type ConnectionOptions, readSettings } from './settings.ts'
import type { Tenant } from './tenant.ts'
import { Transactions } from './transactions.ts'

export const MAIN_CONNECTION = 'main'

export interface ConnectionsOptions {
  readonly connections: Readonly<Record<string, string | ConnectionOptions>>
  /** Dialects beyond the three that Purlin ships. */
  readonly dialects?: readonly Dialect[] | undefined
  readonly logger: Logger
  /** The folder that relative paths start from. */
  readonly root: string
  /** Who the app is in the main database, if it shares that. */
  readonly tenant?: Tenant | undefined
}

/** One app's named connections. */
export class Connections {
  readonly transactions: Transactions
  readonly #byName = new Map<string, Connection>()

  constructor({ connections, dialects, logger, root, tenant }: ConnectionsOptions) {
    this.transactions = new Transactions(logger)
    for (const [name, options] of Object.entries(connections)) {
      const settings = readSettings(name, options, root)
      this.#byName.set(name, new Connection(settings, findDialect(settings, dialects), this.transactions, logger))
    }
    if (tenant) this.get().tenant = tenant
  }

  get(name: string = MAIN_CONNECTION): Connection {
    const connection = this.#byName.get(name)
    if (connection) return connection
    throw new PurlinError('unknown_connection', `There is no database connection named "${name}".`, {
      fix: `${suggest(name, this.#byName.keys()) ?? ''} Name further ones in config/database.json.`.trim(),
    })
  }

  all(): Connection[] {
    return [...this.#byName.values()]
  }

  async close(): Promise<void> {
    await Promise.all(this.all().map((connection) => connection.close()))
  }
}
