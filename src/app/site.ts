import { existsSync } from 'node:fs'
import { type Attempt, stopAtFailure } from '../core/attempt.ts'
import { PurlinError } from '../core/errors.ts'
import { listOption, positiveOption } from '../core/options.ts'
import type { StaticFolder } from '../http/assets/folders.ts'
import { StaticErrorPages } from '../http/errors/static-pages.ts'
import { switchRoute } from '../http/language-choice.ts'
import { LanguageUrls } from '../http/language-urls.ts'
import { type ResolvedEntry, resolveEntry } from '../http/menu.ts'
import { Load } from '../http/overload.ts'
import { checkProfiler } from '../http/profiling.ts'
import type { RouteTable } from '../http/routing/endpoint.ts'
import { loadPages, type PagesFolder, type PageTemplates } from '../http/routing/pages-folder.ts'
import { joinPaths } from '../http/routing/path.ts'
import { Router } from '../http/routing/router.ts'
import { group } from '../http/routing/table.ts'
import { SecurityHeaders } from '../http/security/headers.ts'
import type { Site } from '../http/services.ts'
import { databaseSessions } from '../http/session/database-store.ts'
import { redisSessions } from '../http/session/redis-store.ts'
import type { SessionSettings } from '../http/session/session.ts'
import { StaticFiles } from '../http/static-files.ts'
import type { App } from './app.ts'
import { OverloadConfig } from './config/built-in.ts'
import type { Module, Parts } from './module.ts'
import { ErrorMail } from './operations/error-mail.ts'
import { folderPath, originSetting, sessionCookieSetting } from './option-values.ts'
import { redisOf } from './redis.ts'
import type { Runtime } from './runtime.ts'
import { assembleTemplates, errorPageOf } from './templates.ts'
import { shelfOf } from './uploads.ts'

const DAY = 24 * 60 * 60
const DEFAULT_BODY_LIMIT = 1024 * 1024
const NO_PAGES: PagesFolder = { layout: undefined, filters: [], routes: [] }

/** Gathers what the app, its pages and its modules bring into the one thing that answers requests. */
export async function assembleSite(runtime: Runtime, attempt: Attempt = stopAtFailure): Promise<Site> {
  const { app, languages } = runtime
  const { options, modules, root } = app
  const parts: readonly Parts[] = [options, ...modules]
  const templates = await assembleTemplates(runtime, attempt)
  const pages = await pagesIn(options.pages, root, templates)
  const filters = [...modules.flatMap((module) => module.appFilters ?? []), ...(options.filters ?? [])]
  const authenticators = modules.flatMap((module) => module.authenticator ?? [])

  const tables = [
    { source: 'pages', routes: [group('/', { filters: pages.filters }, pages.routes)] },
    { source: 'routes', routes: options.routes ?? [] },
    ...(await Promise.all(modules.map((module) => mount(module, root, templates)))),
    { source: 'purlin', routes: languages.hasChoice ? [switchRoute(authenticators)] : [] },
  ]
  // The layout at the top of the pages folder is the site's, so it also wraps the table and the modules.
  const scopes = [{ filters, layout: options.layout }, { layout: pages.layout }]
  const router = new Router(tables, scopes, runtime.replacements.pages, attempt)
  const menu: ResolvedEntry[] = []
  for (const { name, menu: entries = [] } of [{ name: undefined, menu: options.menu }, ...modules])
    for (const entry of entries) attempt(() => menu.push(resolveEntry(entry, router, name)))

  const base = app.basePath ? new (await import('../http/base-path.ts')).BasePath(app.basePath) : undefined

  return {
    app,
    base,
    host: runtime,
    log: runtime.log,
    load: new Load(runtime.configuration.valuesOf(OverloadConfig), app),
    profilers: parts.flatMap((part) => part.profilers ?? []).map(checkProfiler),
    database: app.database,
    shelf: shelfOf(app),
    controls: new Map(parts.toReversed().flatMap((part) => Object.entries(part.controls ?? {}))),
    router,
    filters,
    menu,
    staticFiles: new StaticFiles(staticFolders([{ files: { '/': 'public' } }, ...parts], root), app, base),
    authenticators,
    languages,
    languageUrls: options.languageInUrl && new LanguageUrls(options.languageInUrl, languages.tags, router),
    timeZone: runtime.timeZone,
    sessions: sessionSettings(app),
    sessionEnded: (values) => runtime.services.sessions.end(values),
    securityHeaders: new SecurityHeaders(options.security),
    trustedOrigins: options.security?.trustedOrigins?.map((origin) => originSetting('A trusted origin', origin)) ?? [],
    bodyLimit: positiveOption('bodyLimit', options.bodyLimit ?? DEFAULT_BODY_LIMIT),
    compressReplies: options.compressReplies ?? true,
    heads: parts.flatMap((part) => part.head ?? []),
    banners: parts.flatMap((part) => part.banner ?? []),
    errorPage: errorPageOf(runtime, attempt),
    errorFiles: new StaticErrorPages(folderPath('public', root)),
    errorHandlers: parts.flatMap((part) => listOption('errorHandlers', part.errorHandlers ?? [])),
    errorMail: new ErrorMail(runtime),
    maintenance: runtime.maintenance,
  }
}

async function pagesIn(
  given: string | URL | false | undefined,
  root: string,
  templates: PageTemplates | undefined,
  module?: Module,
): Promise<PagesFolder> {
  if (given === false) return NO_PAGES
  const folder = folderPath(given ?? 'app/pages', root)
  if (given === undefined || existsSync(folder)) return loadPages(folder, root, module, templates)
  throw new PurlinError('invalid_setting', `The pages folder ${folder} does not exist.`, {
    fix: 'Correct the pages option, or set it to false.',
  })
}

async function mount(module: Module, root: string, templates: PageTemplates | undefined): Promise<RouteTable> {
  const { name, path = '/', routes = [], require, filters, layout, standalone, csrf, bodyLimit, errors } = module
  const { routes: pages, ...ofFolder } = await pagesIn(module.pages ?? false, root, templates, module)
  const scope = { name, require, filters, layout, standalone, csrf, bodyLimit, errors }
  return { source: name, module: name, routes: [group(path, scope, [...routes, group('/', ofFolder, pages)])] }
}

function staticFolders(parts: readonly Parts[], root: string): StaticFolder[] {
  return parts
    .flatMap(({ files = {} }) => Object.entries(files))
    .map(([path, folder]) => ({ prefix: joinPaths(path).replace(/\/?$/, '/'), folder: folderPath(folder, root) }))
}

function sessionSettings(app: App): SessionSettings {
  const { sessions: given = {} } = app.options
  const redis = redisOf(app)
  return {
    store: given.store ?? (redis ? redisSessions(redis) : databaseSessions()),
    cookie: sessionCookieSetting(given.cookie ?? 'purlin_session'),
    idleTimeout: positiveOption('sessions.idleTimeout', given.idleTimeout ?? DAY),
    maxAge: positiveOption('sessions.maxAge', given.maxAge ?? 30 * DAY),
  }
}
