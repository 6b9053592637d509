import type { Clock } from '../core/clock.ts'
import type { Environment, Mode } from '../core/environment.ts'
import type { Logger } from '../core/logger.ts'
import type { LogOptions } from '../core/logging/log.ts'
import { refuseUnknownOptions } from '../core/options.ts'
import type { Component, Layout } from '../http/context.ts'
import type { ErrorPageProps } from '../http/errors/describe.ts'
import type { Filter } from '../http/filter.ts'
import type { LanguageInUrl } from '../http/language-urls.ts'
import type { SecurityOptions } from '../http/security/headers.ts'
import type { SessionSettings } from '../http/session/session.ts'
import type { MailOptions } from '../mail/mail-host.ts'
import type { Dialect } from '../sql/dialect.ts'
import type { ConnectionOptions } from '../sql/settings.ts'
import type { CacheStore } from '../storage/cache-store.ts'
import type { FileStorage } from '../storage/storage.ts'
import type { ConfigValues } from './config/configuration.ts'
import { type Module, PART_OPTIONS, type Parts } from './module.ts'
import type { HealthOptions } from './operations/health.ts'

export type ConnectionSetting = string | ConnectionOptions

/** What `createApp` and `testApp` take. */
export interface AppOptions extends Parts {
  readonly modules?: readonly Module[]
  /** Run for every request that is not for a static file, even one that matches no route. */
  readonly filters?: readonly Filter[]
  /** Wraps every page, outside `app/pages/_layout.tsx`. */
  readonly layout?: Layout
  /** Replaces the plain page that visitors get for an error: a component, or the name of a template. */
  readonly errorPage?: Component<ErrorPageProps> | string

  /** The folder that holds `app/`, `public/`, `migrations/` and `data/`. Default: the working directory. */
  readonly root?: string | URL
  /** The pages folder, from the root, or false for none. Default: `app/pages`. */
  readonly pages?: string | false
  /** A URL or connection options. Default: `DATABASE_URL`, `config/database.json`, or else `sqlite:data/app.db`. */
  readonly database?: ConnectionSetting | undefined
  /** Further databases, by name. Each replaces its namesake in `config/database.json`. */
  readonly connections?: Readonly<Record<string, ConnectionSetting>>
  /** Support for databases beyond SQLite, PostgreSQL and MariaDB. See `purlin/dialect`. */
  readonly dialects?: readonly Dialect[] | undefined
  /** Where uploaded files are kept. Default: `diskStorage()`. */
  readonly storage?: FileStorage
  /** Where cached values and counters are kept. Default: Redis with `REDIS_URL`, or else each process's memory. */
  readonly cache?: CacheStore
  readonly mail?: MailOptions
  /** Values of the configuration by section, which win over its files and the environment. */
  readonly config?: ConfigValues

  /** The address that visitors use, with a path if the app is served under one. Default: `PUBLIC_URL`. */
  readonly publicUrl?: string | undefined
  /** The proxies whose X-Forwarded headers count: addresses, ranges or `loopback`. Default: `TRUST_PROXY`, or none. */
  readonly trustProxy?: boolean | readonly string[]
  /** The key to all that is signed or encrypted. Default: `PURLIN_SECRET`. */
  readonly secret?: string | undefined
  readonly security?: SecurityOptions
  readonly sessions?: Partial<SessionSettings>
  /** The largest request body, in bytes, where a route does not say. Default: 1 MiB. */
  readonly bodyLimit?: number
  /** Seconds that a request may take to arrive, with its body and its files. Default: 300. */
  readonly requestTimeout?: number
  /** False sends pages and JSON uncompressed, as when a proxy compresses them. Default: true. */
  readonly compressReplies?: boolean
  /** The language for visitors who ask for none that is offered. Default: the first of `languages`, or `en`. */
  readonly locale?: string
  /** The languages to offer. Default: `locale`, and each that the app has a catalogue for. */
  readonly languages?: readonly string[]
  /** Lets an address name its language, as `/de/tickets` or as `/tickets?lang=de`. */
  readonly languageInUrl?: LanguageInUrl
  /** The time zone of visitors whose own is not known, such as `Europe/Berlin`. Default: `UTC`. */
  readonly timeZone?: string

  /** Default: from `NODE_ENV`. */
  readonly mode?: Mode
  /** Stands in for the process's variables and `.env`. */
  readonly env?: Environment
  readonly clock?: Clock
  /** Gets the lines of the log, in place of the console. */
  readonly logger?: Logger
  readonly log?: LogOptions
  /** The liveness and readiness checks, or false for none. */
  readonly health?: HealthOptions | false
}

// biome-ignore format: grouped as in the interface
const OWN_OPTIONS = [
  'modules', 'filters', 'layout', 'errorPage',
  'root', 'pages', 'database', 'connections', 'dialects', 'storage', 'cache', 'mail', 'config',
  'publicUrl', 'trustProxy', 'secret', 'security', 'sessions', 'bodyLimit', 'requestTimeout', 'compressReplies',
  'locale', 'languages', 'languageInUrl', 'timeZone',
  'mode', 'env', 'clock', 'logger', 'log', 'health',
] satisfies (keyof AppOptions)[]

export function checkAppOptions(options: AppOptions): void {
  refuseUnknownOptions('createApp', options, [...OWN_OPTIONS, ...PART_OPTIONS])
  refuseUnknownOptions('security', options.security ?? {}, ['csp', 'headers', 'trustedOrigins'])
  refuseUnknownOptions('mail', options.mail ?? {}, ['senders', 'transport'])
  refuseUnknownOptions('sessions', options.sessions ?? {}, ['store', 'cookie', 'idleTimeout', 'maxAge'])
}
