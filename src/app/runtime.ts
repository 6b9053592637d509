// biome-ignore-all lint/suspicious/noAssignInExpressions: `return (x ??= make())` is this file's way to make things at first use

import type { Attempt } from '../core/attempt.ts'
import { PurlinError } from '../core/errors.ts'
import { loggerWith } from '../core/logger.ts'
import { type Log, openLog } from '../core/logging/log.ts'
import { byName } from '../core/options.ts'
import type { PathValues, QueryValues } from '../core/url-values.ts'
import type { PdfHost, PdfSettings } from '../exports/pdf/settings.ts'
import type { Site } from '../http/services.ts'
import type { Languages } from '../i18n/languages.ts'
import type { WorkerSettings } from '../jobs/job-host.ts'
import { JobQueue } from '../jobs/queue.ts'
import { Inbox } from '../mail/inbox.ts'
import type { AnyTemplate } from '../mail/mail.ts'
import type { MailHost, MailOptions } from '../mail/mail-host.ts'
import type { MailTransport } from '../mail/message.ts'
import { noTransport, smtpTransport } from '../mail/smtp.ts'
import type { Actor } from '../model/actor.ts'
import type { Database } from '../model/database.ts'
import { CacheEngine } from '../storage/cache-engine.ts'
import { MemoryCache } from '../storage/memory-cache.ts'
import { RedisCache } from '../storage/redis/cache.ts'
import type { TemplateHost } from '../templates/component.ts'
import type { ReplacedComponents } from '../view/replaced.ts'
import type { App } from './app.ts'
import { CacheConfig, JobsConfig, MailConfig, PdfConfig } from './config/built-in.ts'
import { Configuration } from './config/configuration.ts'
import { Sites } from './config/sites.ts'
import type { Listener } from './events.ts'
import { loadLanguages } from './languages.ts'
import type { Parts } from './module.ts'
import { MaintenanceSwitch } from './operations/maintenance.ts'
import { timeZoneSetting } from './option-values.ts'
import { brokerOf, closeRedis, redisOf } from './redis.ts'
import { Replacements } from './replace.ts'
import { Container } from './services/container.ts'
import type { Settings } from './settings.ts'
import { assembleSite } from './site.ts'
import { TranslationEdits } from './translations/edits.ts'

/** The working parts of one app, each made at first use. Any `db` leads here, and no user's code sees it. */
export class Runtime implements PdfHost, MailHost, TemplateHost {
  readonly app: App
  /** The modules, then the app's own options. */
  readonly parts: readonly Parts[]
  readonly listeners: readonly Listener[]
  readonly replacements: Replacements
  readonly components: ReplacedComponents | undefined
  readonly services: Container
  /** Where it listens, once it does. */
  servedAt: string | undefined
  templates: TemplateHost['templates']
  readonly #pending = new Set<Promise<unknown>>()
  #cacheEngine: CacheEngine | undefined
  #configuration: Configuration | undefined
  #edits: TranslationEdits | undefined
  #jobs: JobQueue | undefined
  #languages: Languages | undefined
  #log: Log | undefined
  #maintenance: MaintenanceSwitch | undefined
  #mailTransport: MailTransport | undefined
  #settings: ReadonlyMap<string, Settings> | undefined
  #sites: Sites | undefined
  #assembling: Promise<Site> | undefined
  #site: Site | undefined

  constructor(app: App) {
    this.app = app
    this.parts = [...app.modules, app.options]
    this.listeners = this.parts.flatMap((part) => part.listeners ?? [])
    this.replacements = new Replacements(this.parts.flatMap((part) => part.replacements ?? []))
    this.components = this.replacements.components.size > 0 ? this.replacements.components : undefined
    this.services = new Container(this, this.replacements.services)
  }

  get database(): Database {
    return this.app.database
  }

  get log(): Log {
    return (this.#log ??= openLog(this.app))
  }

  get maintenance(): MaintenanceSwitch {
    return (this.#maintenance ??= new MaintenanceSwitch(this))
  }

  get languages(): Languages {
    return (this.#languages ??= loadLanguages(this.app))
  }

  get edits(): TranslationEdits {
    return (this.#edits ??= new TranslationEdits(this))
  }

  get timeZone(): string {
    return timeZoneSetting(this.app.options.timeZone ?? 'UTC')
  }

  get configuration(): Configuration {
    const { root, env, mode, options } = this.app
    const configs = () => this.parts.flatMap((part) => part.configs ?? [])
    return (this.#configuration ??= new Configuration(configs(), { root, env, mode, given: options.config }))
  }

  get sites(): Sites {
    return (this.#sites ??= new Sites(this.configuration))
  }

  get settings(): ReadonlyMap<string, Settings> {
    return (this.#settings ??= byName(
      'groups of settings',
      this.parts.flatMap((part) => part.settings ?? []),
    ))
  }

  get cacheEngine(): CacheEngine {
    if (this.#cacheEngine) return this.#cacheEngine
    const { options, clock, logger } = this.app
    const redis = redisOf(this.app)
    const bytes = () => this.configuration.valuesOf(CacheConfig).megabytes * 1_000_000
    const store = options.cache ?? (redis ? new RedisCache(redis) : new MemoryCache(clock, bytes))
    const inTransaction = () => this.database.connections.transactions.current() !== undefined
    return (this.#cacheEngine = new CacheEngine(store, loggerWith({ category: 'cache' }, logger), inTransaction))
  }

  get jobs(): JobQueue {
    return (this.#jobs ??= new JobQueue(
      this,
      this.parts.flatMap((part) => part.jobs ?? []),
      brokerOf(this),
    ))
  }

  get workerSettings(): WorkerSettings {
    return this.configuration.valuesOf(JobsConfig)
  }

  get mailOptions(): MailOptions {
    return this.app.options.mail ?? {}
  }

  get mailTransport(): MailTransport {
    const { env, mode } = this.app
    const withoutServer = () => (mode === 'production' ? noTransport : new Inbox(this.app))
    return (this.#mailTransport ??=
      this.mailOptions.transport ?? (env.SMTP_URL ? smtpTransport(env.SMTP_URL) : withoutServer()))
  }

  senderOf(site: string | undefined): ReturnType<MailHost['senderOf']> {
    return this.configuration.valuesOf(MailConfig, site)
  }

  pdfSettingsOf(site: string | undefined): PdfSettings {
    return this.configuration.valuesOf(PdfConfig, site)
  }

  templateFor(template: AnyTemplate): AnyTemplate {
    return this.replacements.templates.get(template) ?? template
  }

  ready(): Promise<void> {
    return this.app.ready()
  }

  async findUser(id: number): Promise<Actor | null> {
    return this.app.accounts.find(id, this.app)
  }

  assemble(attempt?: Attempt): Promise<Site> {
    return (this.#assembling ??= assembleSite(this, attempt).then((site) => (this.#site = site)))
  }

  pathOf(route: string, params?: PathValues, query?: QueryValues): string {
    if (this.#site) return this.#site.router.named(route).pattern.build(params, query)
    throw new PurlinError('not_ready', 'The routes have not been loaded yet.', { fix: 'First await app.ready().' })
  }

  siteAt(host: string): string | undefined {
    return this.sites.at(host)
  }

  publicUrlOf(site: string | undefined): string | undefined {
    const origin = site && this.sites.originOf(site)
    return origin ? origin + this.app.basePath : this.app.publicUrl
  }

  /** Never from a request's Host header, which would let a stranger choose where a mailed link leads. */
  absoluteUrl(path: string, site: string | undefined): string {
    const local = this.app.mode === 'production' ? undefined : (this.servedAt ?? 'http://localhost')
    const origin = this.publicUrlOf(site) ?? local
    if (origin) return `${origin}/${path.replace(/^\//, '')}`
    throw new PurlinError('no_public_url', 'A link that leaves the browser needs the address of this site.', {
      fix: 'Set PUBLIC_URL, like https://example.com.',
    })
  }

  /** Outside whichever transaction or cached value happens to be under way. */
  apart<T>(work: () => T): T {
    return this.database.connections.transactions.outside(() => this.cacheEngine.outside(work))
  }

  track(work: Promise<unknown>): void {
    const tracked = work.finally(() => this.#pending.delete(tracked))
    this.#pending.add(tracked)
  }

  async stopJobs(): Promise<void> {
    await this.#jobs?.stop()
  }

  async finishDeferred(): Promise<void> {
    this.services.sessions.close()
    await this.settle()
  }

  /** Waits for what requests have deferred. */
  async settle(): Promise<void> {
    while (this.#pending.size > 0) await Promise.allSettled(this.#pending)
  }

  async close(): Promise<void> {
    this.#maintenance?.stop()
    await this.services.close()
    // A connection that stayed open would keep the process alive.
    try {
      await this.#mailTransport?.close?.()
    } finally {
      await this.#closeStores()
    }
  }

  async #closeStores(): Promise<void> {
    try {
      await this.#cacheEngine?.store.close?.()
    } finally {
      await closeRedis(this.app)
    }
  }
}
