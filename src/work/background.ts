import type { Awaitable } from '../core/awaitable.ts'
import { type Logger, loggerWith } from '../core/logger.ts'
import { canonicalZone } from '../core/time-zone.ts'
import type { PathValues, QueryValues } from '../core/url-values.ts'
import { Format } from '../i18n/format.ts'
import type { Language } from '../i18n/languages.ts'
import type { Direction } from '../i18n/tags.ts'
import type { Translate } from '../i18n/translator.ts'
import type { Actor } from '../model/actor.ts'
import type { Db } from '../model/db.ts'
import type { Cache } from '../storage/cache.ts'
import type { AppServices } from './app-services.ts'
import type { HasDb, WorkContext } from './context.ts'
import { runDeferred } from './deferred.ts'
import { callerBehind, type Host, hostOf, originOf, visitorsCache } from './host.ts'

export interface Circumstances {
  readonly user: Actor | null
  readonly siteName?: string | undefined
  /** Whose language and time zone count. Default: the user's. */
  readonly reader?: Pick<Actor, 'language' | 'timeZone'>
  /** Added to each line of the log. */
  readonly logged?: Record<string, unknown>
}

/** The context of work that no request is behind. */
export class BackgroundContext implements WorkContext {
  readonly app: AppServices
  readonly log: Logger
  readonly siteName: string | undefined
  readonly db: Db
  readonly cache: Cache
  readonly timeZone: string
  readonly #host: Host
  readonly #user: Actor | null
  readonly #wanted: string | null | undefined
  readonly #deferred: (() => unknown)[] = []
  #hasEnded = false

  constructor(host: Host, { user, siteName, reader = user ?? {}, logged = {} }: Circumstances) {
    this.#host = host
    this.#user = user
    this.#wanted = reader.language
    this.app = host.app
    this.log = loggerWith(logged, host.app.logger)
    this.siteName = siteName
    this.db = host.database.db(user, this)
    this.cache = visitorsCache(host, this)
    this.timeZone = canonicalZone(reader.timeZone ?? '') ?? host.timeZone
  }

  get #language(): Language {
    return this.#host.languages.closest(this.#wanted) ?? this.#host.languages.default
  }

  get t(): Translate {
    return this.#language.t
  }

  get locale(): string {
    return this.#language.locale
  }

  get direction(): Direction {
    return this.#language.direction
  }

  get format(): Format {
    const locale = this.#host.languages.regional(this.#language, this.#wanted ?? undefined)
    return new Format(locale, () => this.timeZone, this.app.clock, this.t)
  }

  async visitor(): Promise<Actor | null> {
    return this.#user
  }

  url(route: string, params?: PathValues, query?: QueryValues): string {
    return this.#host.pathOf(route, params, query)
  }

  absoluteUrl(path: string): string {
    return this.#host.absoluteUrl(path, this.siteName)
  }

  defer(callback: () => unknown): void {
    this.#deferred.push(callback)
    if (this.#hasEnded) this.#host.track(runDeferred(this.#deferred, this.log))
  }

  /** Runs `work`, and then what it deferred. */
  async during<T>(work: (ctx: this) => Awaitable<T>): Promise<T> {
    try {
      return await work(this)
    } finally {
      await runDeferred(this.#deferred, this.log)
      this.#hasEnded = true
    }
  }
}

/** Runs `work` in the request or job that `holder` belongs to, or else in a context of its own for the same user. */
export async function inContextOf<T>(holder: HasDb, work: (ctx: WorkContext) => Awaitable<T>): Promise<T> {
  const origin = originOf(holder)
  if (origin) return work(origin)
  const host = hostOf(holder)
  await host.assemble()
  return new BackgroundContext(host, { user: await callerBehind(holder).actor() }).during(work)
}
