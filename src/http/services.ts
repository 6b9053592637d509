import type { Awaitable } from '../core/awaitable.ts'
import type { Log } from '../core/logging/log.ts'
import type { Languages } from '../i18n/languages.ts'
import type { Actor } from '../model/actor.ts'
import type { Database } from '../model/database.ts'
import type { FileShelf } from '../storage/shelf.ts'
import type { AppServices } from '../work/app-services.ts'
import type { Host } from '../work/host.ts'
import type { BasePath } from './base-path.ts'
import type { Component, Context } from './context.ts'
import type { ErrorPageProps } from './errors/describe.ts'
import type { ErrorHandler } from './errors/handlers.ts'
import type { StaticErrorPages } from './errors/static-pages.ts'
import type { Filter } from './filter.ts'
import type { LanguageUrls } from './language-urls.ts'
import type { Closure } from './maintenance.ts'
import type { ResolvedEntry } from './menu.ts'
import type { Load } from './overload.ts'
import type { Profiler } from './profiling.ts'
import type { RequestContext } from './request-context.ts'
import type { Router } from './routing/router.ts'
import type { SecurityHeaders } from './security/headers.ts'
import type { SessionSettings } from './session/session.ts'
import type { StaticFiles } from './static-files.ts'

/** How a module tells who is making a request. */
export interface Authenticator {
  /** Query with `ctx.app.db` here, because `ctx.db` waits for this very answer. */
  visitor(ctx: Context): Awaitable<Actor | null>
  /** Where a refused guest is sent, with the page they wanted in `?next=`. */
  readonly signInPath?: string | undefined
  /** Keeps the language that a user has switched to, so that `visitor` gives it from now on. */
  saveLanguage?(user: Actor, language: string, ctx: Context): Awaitable<unknown>
}

/** All that answering a request needs. The app puts it together once. */
export interface Site {
  readonly app: AppServices
  /** Only for an app that is served under a path. */
  readonly base: BasePath | undefined
  readonly host: Host
  readonly log: Log
  readonly load: Load
  readonly profilers: readonly Profiler[]
  readonly database: Database
  readonly shelf: FileShelf
  /** The form controls that the app and its modules add or replace. */
  readonly controls: ReadonlyMap<string, unknown>
  readonly router: Router
  /** The filters of the whole app, which also see requests that match no route. */
  readonly filters: readonly Filter[]
  readonly menu: readonly ResolvedEntry[]
  readonly staticFiles: StaticFiles
  readonly authenticators: readonly Authenticator[]
  readonly languages: Languages
  readonly languageUrls: LanguageUrls | undefined
  /** For visitors whose own zone is not known. */
  readonly timeZone: string
  readonly sessions: SessionSettings
  /** Is told the values of a session that is being destroyed. */
  readonly sessionEnded: (values: ReadonlyMap<string, unknown>) => void
  readonly securityHeaders: SecurityHeaders
  readonly trustedOrigins: readonly string[]
  readonly bodyLimit: number
  readonly compressReplies: boolean
  /** Rendered into the head of every document. */
  readonly heads: readonly Component[]
  /** Rendered at the start of every body. */
  readonly banners: readonly Component[]
  readonly errorPage: Component<ErrorPageProps> | undefined
  readonly errorFiles: StaticErrorPages
  readonly errorHandlers: readonly ErrorHandler[]
  readonly errorMail: { report(error: unknown, ctx: RequestContext): void }
  readonly maintenance: { readonly closure: Closure | undefined }
}
