import type { Logger } from '../core/logger.ts'
import type { PathValues, QueryValues } from '../core/url-values.ts'
import type { Format } from '../i18n/format.ts'
import type { Direction } from '../i18n/tags.ts'
import type { Translate } from '../i18n/translator.ts'
import type { Actor } from '../model/actor.ts'
import type { Db } from '../model/db.ts'
import type { Cache } from '../storage/cache.ts'
import type { AppServices } from './app-services.ts'

/** Tells which app is meant and who is acting: a context, a hook's event, the app itself, or `{ db }`. */
export interface HasDb {
  readonly db: Db
}

/** What a request, a job, a listener and a mail template all have. */
export interface WorkContext {
  /** What all requests share: the clock, the keyring, the environment. */
  readonly app: AppServices
  /** The app's logger, with the id of this request or job added. */
  readonly log: Logger
  /** The folder of `config/sites/` that the host name belongs to, if any. */
  readonly siteName: string | undefined

  /** Queries that act as the visitor. */
  readonly db: Db
  /** Who is signed in, or null for a guest. Looked up once. */
  visitor(): Promise<Actor | null>
  /** A cache that only this user reads, or for a guest, only guests. */
  readonly cache: Cache

  readonly t: Translate
  /** The language, as a tag such as `de` or `pt-BR`. */
  readonly locale: string
  /** Which way that language is written. */
  readonly direction: Direction
  /** The visitor's time zone, such as `Europe/Berlin`: from their profile, their browser, or else the app's. */
  readonly timeZone: string
  /** Numbers, money, dates and times as the visitor writes them. */
  readonly format: Format

  /**
   * The path of a route, by its name or by its pattern. On a module's page, `.topic` is that module's route `topic`.
   *
   * @example ctx.url('tickets.show', { id: 7 }, { tab: 'history' }) // /tickets/7?tab=history
   */
  url(route: string, params?: PathValues, query?: QueryValues): string
  /** A path with the site's configured address before it, for a link that leaves the browser. */
  absoluteUrl(path: string): string
  /** Runs `callback` once the reply is sent or the job has ended, the last given first. An error in it is logged. */
  defer(callback: () => unknown): void
}
