import type { FastifyInstance } from 'fastify'
import { type Clock, systemClock } from '../core/clock.ts'
import { defaultLogger } from '../core/default-logger.ts'
import { type Environment, type Mode, modeOf, readEnvironment } from '../core/environment.ts'
import { PurlinError } from '../core/errors.ts'
import type { Keyring } from '../core/keyring.ts'
import type { Logger } from '../core/logger.ts'
import type { RouteInfo } from '../http/routing/endpoint.ts'
import { createServer } from '../http/server.ts'
import type { AppServices, Site } from '../http/services.ts'
import { Migrator } from '../migrate/migrator.ts'
import type { UpOptions } from '../migrate/run/up.ts'
import type { Actor } from '../model/actor.ts'
import { Database, type DatabaseOptions } from '../model/database.ts'
import type { Db, SudoDb } from '../model/db.ts'
import { trackingFiles } from '../storage/owners.ts'
import type { Uploads } from '../storage/shelf.ts'
import { builtInModule } from './built-in-module.ts'
import type { Finding } from './check/finding.ts'
import { connectionsOf } from './connections.ts'
import { drainOnClose } from './drain.ts'
import { inject } from './inject.ts'
import { type ListenOptions, listen } from './listen.ts'
import { type Accounts, type Module, type NewUser, type Parts, refuseNamesakes } from './module.ts'
import { type AppOptions, checkAppOptions } from './options.ts'
import { openKeyring } from './secret.ts'
import { folderPath, originSetting, proxySetting } from './settings.ts'
import { assembleSite } from './site.ts'
import { uploadsOf } from './uploads.ts'

/**
 * Puts an application together. Nothing is opened until it is used, so importing the result is cheap.
 *
 * @example export default createApp({ models: [Ticket], policies: [ticketPolicy], modules: [auth()] })
 */
export function createApp(options: AppOptions = {}): App {
  return new App(options)
}

/** An application. Made by `createApp()`. */
export class App implements AppServices {
  /** What it was made from, so that a test or a tool can make one like it. */
  readonly options: AppOptions
  /** Purlin's own module first, then the app's. */
  readonly modules: readonly Module[]
  readonly root: string
  readonly env: Environment
  readonly mode: Mode
  readonly publicUrl: string | undefined
  readonly clock: Clock
  readonly logger: Logger
  readonly #started: Module[] = []
  #database: Database | undefined
  #db: SudoDb | undefined
  #keyring: Keyring | undefined
  #site: Promise<Site> | undefined
  #server: Promise<FastifyInstance> | undefined
  #closing: Promise<void> | undefined

  constructor(options: AppOptions) {
    checkAppOptions(options)
    this.options = options
    this.modules = [builtInModule, ...(options.modules ?? [])]
    refuseNamesakes(this.modules)
    this.root = folderPath(options.root ?? '.')
    this.env = options.env ?? readEnvironment(this.root)
    this.mode = options.mode ?? modeOf(this.env)
    const publicUrl = options.publicUrl ?? this.env.PUBLIC_URL
    this.publicUrl = publicUrl ? originSetting('PUBLIC_URL', publicUrl) : undefined
    this.clock = options.clock ?? systemClock
    this.logger = options.logger ?? defaultLogger(this.mode, this.env.LOG_LEVEL || undefined)
  }

  get keyring(): Keyring {
    this.#keyring ??= openKeyring(this.options.secret, this)
    return this.#keyring
  }

  /** The connections and models beneath `db`, for tools such as migrations. */
  get database(): Database {
    this.#database ??= trackingFiles(new Database(this.databaseOptions))
    return this.#database
  }

  /** What `database` is made from. */
  get databaseOptions(): DatabaseOptions {
    const { options, env, clock, logger, root } = this
    const parts: readonly Parts[] = [...this.modules, options]
    return {
      connections: connectionsOf(options, root, env),
      models: parts.flatMap((part) => part.models ?? []),
      policies: parts.flatMap((part) => part.policies ?? []),
      hooks: parts.flatMap((part) => part.hooks ?? []),
      dialects: options.dialects,
      clock,
      logger,
      root,
    }
  }

  get uploads(): Uploads {
    return uploadsOf(this)
  }

  get db(): SudoDb {
    this.#db ??= this.database.sudo()
    return this.#db
  }

  /** Queries that act as a user, or as a guest for `null`. A row of the users' table will do. */
  dbAs(user: Actor | { readonly id: number } | null): Db {
    if (user === null || ('can' in user && !this.modules.some((module) => module.accounts)))
      return this.database.db(user)
    const { accounts } = this
    return this.database.db(() => accounts.find(user.id, this))
  }

  async createUser(user: NewUser): Promise<Actor> {
    return this.accounts.create(user, this)
  }

  /** The users, as kept by the first module that has any. */
  get accounts(): Accounts {
    const accounts = this.modules.find((module) => module.accounts)?.accounts
    if (accounts) return accounts
    throw new PurlinError('no_accounts', 'This app has no module that keeps users.', {
      fix: "Add auth() from 'purlin/auth' to its modules.",
    })
  }

  /** Makes, applies, undoes and lists migrations. */
  get migrations(): Migrator {
    return new Migrator(this.database, this.modules, this.root)
  }

  /** Applies the pending migrations, and gives their names. */
  async migrate(options: UpOptions = {}): Promise<string[]> {
    return this.migrations.up(options)
  }

  /** All that is wrong with the app, each with its fix. `production` checks it as if it ran in that mode. */
  async check({ production = false }: { readonly production?: boolean } = {}): Promise<Finding[]> {
    return (await import('./check/run.ts')).runChecks(this, production)
  }

  /** Every route, sorted by path. It imports the pages. */
  async routes(): Promise<RouteInfo[]> {
    return (await this.#assemble()).router.list()
  }

  /** Checks the settings, imports the pages and starts the modules. `listen` and `fetch` do this themselves. */
  async ready(): Promise<void> {
    await this.#start()
  }

  /** Starts serving, and gives the URL. */
  async listen(options: ListenOptions = {}): Promise<string> {
    return listen(await this.#start(), this, options)
  }

  /** Answers a request without a network. Like the global `fetch`, but it takes a bare path and follows no redirect. */
  async fetch(input: string | URL | Request, init: RequestInit & { ip?: string } = {}): Promise<Response> {
    const target = input instanceof Request ? input : new URL(input, this.publicUrl ?? 'http://localhost')
    return inject(await this.#start(), new Request(target, init), init.ip)
  }

  /** Finishes the requests under way, stops the modules and closes the database. */
  close(): Promise<void> {
    this.#closing ??= this.#stop()
    return this.#closing
  }

  /** In production, code must not start on tables that are older than it is. */
  protected async checkMigrations(): Promise<void> {
    if (this.mode === 'production') await this.migrations.assertApplied()
  }

  #assemble(): Promise<Site> {
    this.#site ??= assembleSite(this)
    return this.#site
  }

  #start(): Promise<FastifyInstance> {
    if (this.#closing) throw new PurlinError('app_closed', 'This app has been closed.', { fix: 'Create a new one.' })
    this.#server ??= this.#boot()
    return this.#server
  }

  async #boot(): Promise<FastifyInstance> {
    // A secret that will not do should stop the start, not the first visitor who gets a cookie.
    if (this.mode === 'production' || this.options.secret || this.env.PURLIN_SECRET) void this.keyring
    await this.checkMigrations()
    const server = await createServer(await this.#assemble(), {
      trustProxy: proxySetting(this.options.trustProxy, this.env),
      setups: [drainOnClose, ...[...this.modules, this.options].flatMap((part) => part.fastify ?? [])],
    })
    for (const module of this.modules) {
      await module.start?.(this)
      this.#started.push(module)
    }
    return server
  }

  /** Last started, first stopped. One that fails does not leave the others running. */
  async #stopModules(): Promise<void> {
    try {
      await this.#started.pop()?.stop?.(this)
    } finally {
      if (this.#started.length > 0) await this.#stopModules()
    }
  }

  async #stop(): Promise<void> {
    try {
      // A start that failed has been reported to whoever asked for it.
      await (await this.#server?.catch(() => undefined))?.close()
      await this.#stopModules()
    } finally {
      await this.#database?.close()
    }
  }
}
