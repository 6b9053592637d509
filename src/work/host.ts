import { PurlinError } from '../core/errors.ts'
import type { PathValues, QueryValues } from '../core/url-values.ts'
import type { Languages } from '../i18n/languages.ts'
import type { Caller } from '../model/access.ts'
import type { Actor } from '../model/actor.ts'
import type { Database } from '../model/database.ts'
import { callerOf } from '../model/db.ts'
import { Cache } from '../storage/cache.ts'
import type { CacheEngine } from '../storage/cache-engine.ts'
import type { ReplacedComponents } from '../view/replaced.ts'
import type { AppServices } from './app-services.ts'
import type { HasDb, WorkContext } from './context.ts'

/** What a context needs of its app, beyond what the app shows to everyone. */
export interface Host {
  readonly app: AppServices
  readonly database: Database
  readonly languages: Languages
  /** For those whose own zone is not known. */
  readonly timeZone: string
  readonly cacheEngine: CacheEngine
  readonly components: ReplacedComponents | undefined
  /** Imports the pages, after which `pathOf` knows the routes. */
  assemble(): Promise<unknown>
  pathOf(route: string, params?: PathValues, query?: QueryValues): string
  /** The site that a Host header belongs to. */
  siteAt(host: string): string | undefined
  /** The configured address of a site, or else of the app. */
  publicUrlOf(site: string | undefined): string | undefined
  absoluteUrl(path: string, site: string | undefined): string
  /** Makes the app wait for this before it closes. */
  track(work: Promise<unknown>): void
}

export function callerBehind(holder: HasDb): Caller {
  const caller = callerOf(holder?.db)
  if (caller?.database.owner) return caller
  throw new PurlinError('no_context', 'The first argument does not say which app is meant.', {
    fix: "Pass ctx, a hook's event or the app.",
  })
}

/** The app behind a `db`, as the part of it that the caller knows. */
export function hostOf<Known extends Host = Host>(holder: HasDb): Known {
  return callerBehind(holder).database.owner as Known
}

/** The request or job that a `db` belongs to. */
export function originOf(holder: HasDb): WorkContext | undefined {
  return callerBehind(holder).origin as WorkContext | undefined
}

export function visitorsCache(host: Host, ctx: WorkContext): Cache {
  const audience = async () => {
    const user = await ctx.visitor()
    return [ctx.siteName, user?.id ?? 'guest', user?.rights]
  }
  return new Cache(host.cacheEngine, () => host.database, audience)
}

/** Who is behind a context, a hook's event or a `{ db }`, under `sudo()` too. Null for a guest, and for the app itself. */
export async function visitorOf(holder: HasDb): Promise<Actor | null> {
  return callerBehind(holder).actor()
}
