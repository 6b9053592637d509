import type { FastifyInstance } from 'fastify'
import { type Clock, systemClock } from '../core/clock.ts'
import { type Environment, type Mode, modeOf, readEnvironment } from '../core/environment.ts'
import { PurlinError } from '../core/errors.ts'
import type { Keyring } from '../core/keyring.ts'
import type { Logger } from '../core/logger.ts'
import type { RouteInfo } from '../http/routing/endpoint.ts'
import { createServer } from '../http/server.ts'
import { Migrator } from '../migrate/migrator.ts'
import type { Actor } from '../model/actor.ts'
import { Database, type DatabaseOptions } from '../model/database.ts'
import type { Db, SudoDb } from '../model/db.ts'
import { Shards } from '../model/shards/shards.ts'
import { Cache } from '../storage/cache.ts'
import { trackingFiles } from '../storage/owners.ts'
import type { Uploads } from '../storage/shelf.ts'
import type { AppServices, Jobs } from '../work/app-services.ts'
import { builtInModule, tenantOf } from './built-in-module.ts'
import type { Finding } from './check/finding.ts'
import { JobsConfig } from './config/built-in.ts'
import { assertConfigured } from './config/start-check.ts'
import { databaseOptionsOf } from './database-options.ts'
import { drainOnClose } from './drain.ts'
import { inject } from './inject.ts'
import { type ListenOptions, listen } from './listen.ts'
import { type Accounts, type Module, migrated, modelsOf, type NewUser, refuseNamesakes } from './module.ts'
import { healthRoutes } from './operations/health.ts'
import type { Maintenance } from './operations/maintenance.ts'
import { folderPath, proxySetting, publicUrlSetting, requestTimeoutSetting } from './option-values.ts'
import { type AppOptions, checkAppOptions } from './options.ts'
import { listPermissions, type PermissionInfo } from './permissions.ts'
import { Runtime } from './runtime.ts'
import { openKeyring } from './secret.ts'
import { uploadsOf } from './uploads.ts'

/**
 * Puts an application together. Nothing is opened until it is used, so importing the result is cheap.
 *
 * @example export default createApp({ models: [Ticket], policies: [ticketPolicy], modules: [auth()] })
 */
export function createApp(options: AppOptions = {}): App {
  return new App(options)
}

const runtimes = new WeakMap<App, Runtime>()

/** @internal The parts that an app keeps to itself, for Purlin's own tools. */
export function runtimeOf(app: App): Runtime {
  return runtimes.get(app) as Runtime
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
  readonly clock: Clock
  readonly #runtime: Runtime
  readonly #started: Module[] = []
  #database: Database | undefined
  #db: SudoDb | undefined
  #keyring: Keyring | undefined
  #publicUrl: string | undefined
  #basePath: string | undefined
  #server: Promise<FastifyInstance> | undefined
  #closing: Promise<void> | undefined

  constructor(options: AppOptions) {
    checkAppOptions(options)
    this.options = options
    this.root = folderPath(options.root ?? '.')
    this.env = options.env ?? readEnvironment(this.root)
    this.mode = options.mode ?? modeOf(this.env)
    this.clock = options.clock ?? systemClock
    const { modules = [], mail } = options
    const hasInbox = this.mode === 'development' && !this.env.SMTP_URL && !mail?.transport
    this.modules = [builtInModule([options, ...modules].flatMap(modelsOf), hasInbox, tenantOf(modules)), ...modules]
    refuseNamesakes(this.modules)
    this.#runtime = new Runtime(this)
    runtimes.set(this, this.#runtime)
  }

  get publicUrl(): string | undefined {
    const given = this.options.publicUrl ?? this.env.PUBLIC_URL
    this.#publicUrl ??= given ? publicUrlSetting(given) : undefined
    return this.#publicUrl
  }

  get basePath(): string {
    this.#basePath ??= this.publicUrl?.replace(/^https?:\/\/[^/]+/, '') ?? ''
    return this.#basePath
  }

  get logger(): Logger {
    return this.#runtime.log.logger
  }

  get keyring(): Keyring {
    this.#keyring ??= openKeyring(this.options.secret, this)
    return this.#keyring
  }

  /** @internal The connections and models beneath `db`, for tools such as migrations. */
  get database(): Database {
    this.#database ??= trackingFiles(new Database(this.databaseOptions))
    return this.#database
  }

  /** @internal What `database` is made from. */
  get databaseOptions(): DatabaseOptions {
    return databaseOptionsOf(this.#runtime)
  }

  get uploads(): Uploads {
    return uploadsOf(this)
  }

  get cache(): Cache {
    return new Cache(
      this.#runtime.cacheEngine,
      () => this.database,
      () => 'everyone',
    )
  }

  get jobs(): Jobs {
    return this.#runtime.jobs
  }

  /** Closes and opens the site. */
  get maintenance(): Maintenance {
    return this.#runtime.maintenance
  }

  /** Whether `translations()` can be used. See the option `editTranslations`. */
  get editsTranslations(): boolean {
    return this.#runtime.edits.areOn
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

  /** Makes a user, through the module that keeps them. */
  async createUser(user: NewUser): Promise<Actor> {
    return this.accounts.create(user, this)
  }

  /** @internal The users, as kept by the first module that has any. */
  get accounts(): Accounts {
    const accounts = this.modules.find((module) => module.accounts)?.accounts
    if (accounts) return accounts
    throw new PurlinError('no_accounts', 'This app has no module that keeps users.', {
      fix: "Add auth() from 'purlin/auth' to its modules.",
    })
  }

  /** Makes, applies, undoes and lists migrations. */
  get migrations(): Migrator {
    return new Migrator(this.database, this.modules.map(migrated), this.root)
  }

  /** Finds and moves the rows of shard keys. */
  get shards(): Shards {
    return new Shards(this.database)
  }

  /** All that is wrong with the app, each with its fix. `production` checks it as if it ran in that mode. */
  async check({ production = false }: { readonly production?: boolean } = {}): Promise<Finding[]> {
    return (await import('./check/run.ts')).runChecks(this, production)
  }

  /** Every route, sorted by path. It imports the pages. */
  async routes(): Promise<RouteInfo[]> {
    return (await this.#runtime.assemble()).router.list()
  }

  /** Every permission that is declared, or that a route, a model or a group of settings asks for. */
  permissions(): Promise<PermissionInfo[]> {
    return listPermissions(this.#runtime)
  }

  /** Checks the settings, imports the pages and starts the modules. `listen` and `fetch` do this themselves. */
  async ready(): Promise<void> {
    await this.#start()
  }

  /** Starts serving and, unless `jobs.inWeb` is off, working jobs. Gives the URL. */
  async listen(options: ListenOptions = {}): Promise<string> {
    const url = await listen(await this.#start(), this, options)
    this.#runtime.servedAt = url
    if (JobsConfig.get(this).inWeb ?? this.worksJobs) await this.jobs.work()
    return url
  }

  /** Answers a request without a network. Like the global `fetch`, but it takes a bare path and follows no redirect. */
  async fetch(input: string | URL | Request, init: RequestInit & { ip?: string } = {}): Promise<Response> {
    const target = input instanceof Request ? input : new URL(input, this.publicUrl ?? 'http://localhost')
    return inject(await this.#start(), new Request(target, init), init.ip)
  }

  /** Finishes the requests and jobs under way, stops the modules and closes the database. */
  close(): Promise<void> {
    this.#closing ??= this.#stop()
    return this.#closing
  }

  /** In production, code must not start on tables that are older than it is. */
  protected async checkMigrations(): Promise<void> {
    if (this.mode === 'production') await this.migrations.assertApplied()
  }

  /** Whether it works jobs while it serves, where the configuration does not say. */
  protected get worksJobs(): boolean {
    return true
  }

  /** Whether other processes may write to its tables. */
  protected get sharesDatabase(): boolean {
    return true
  }

  #start(): Promise<FastifyInstance> {
    if (this.#closing) throw new PurlinError('app_closed', 'This app has been closed.', { fix: 'Create a new one.' })
    this.#server ??= this.#boot()
    return this.#server
  }

  async #boot(): Promise<FastifyInstance> {
    await assertConfigured(this.#runtime)
    // A bad log level, or two jobs or groups of settings with one name, should stop the start too.
    void [this.logger, this.#runtime.jobs, this.#runtime.settings]
    await this.checkMigrations()
    const site = await this.#runtime.assemble()
    const server = await createServer(site, {
      trustProxy: proxySetting(this.options.trustProxy, this.env),
      requestTimeout: requestTimeoutSetting(this.options.requestTimeout),
      setups: [
        drainOnClose,
        ...[...this.modules, this.options].flatMap((part) => part.fastify ?? []),
        healthRoutes(this, site.router),
      ],
    })
    await this.#runtime.edits.start(this.sharesDatabase)
    await this.#runtime.maintenance.start(this.sharesDatabase)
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
      const server = await this.#server?.catch(() => undefined)
      await Promise.all([server?.close(), this.#runtime.stopJobs(), this.#runtime.edits.stop()])
      await this.#runtime.finishDeferred()
      await this.#stopModules()
    } finally {
      await this.#runtime.close().finally(() => this.#database?.close())
    }
  }
}
