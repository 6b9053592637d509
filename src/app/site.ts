import { existsSync } from 'node:fs'
import type { Attempt } from '../core/attempt.ts'
import { PurlinError } from '../core/errors.ts'
import { switchRoute } from '../http/language-choice.ts'
import { LanguageUrls } from '../http/language-urls.ts'
import { loadPages, type PagesFolder } from '../http/routing/pages-folder.ts'
import { joinPaths } from '../http/routing/path.ts'
import { Router } from '../http/routing/router.ts'
import { group, type Route } from '../http/routing/table.ts'
import { SecurityHeaders } from '../http/security/headers.ts'
import type { Site } from '../http/services.ts'
import { databaseSessions } from '../http/session/database-store.ts'
import type { SessionSettings } from '../http/session/session.ts'
import { StaticFiles, type StaticFolder } from '../http/static-files.ts'
import type { App } from './app.ts'
import { loadLanguages } from './languages.ts'
import type { Module, Parts } from './module.ts'
import { folderPath, originSetting, positiveSetting, timeZoneSetting } from './settings.ts'
import { shelfOf } from './uploads.ts'

const DAY = 24 * 60 * 60
const DEFAULT_BODY_LIMIT = 1024 * 1024
const NO_PAGES: PagesFolder = { layout: undefined, filters: [], routes: [] }

/** Gathers what the app, its pages and its modules bring into the one thing that answers requests. */
export async function assembleSite(app: App, attempt?: Attempt): Promise<Site> {
  const { options, modules, root } = app
  const parts: readonly Parts[] = [options, ...modules]
  const pages = await pagesIn(options.pages, root)
  const filters = [...modules.flatMap((module) => module.appFilters ?? []), ...(options.filters ?? [])]
  const authenticators = modules.flatMap((module) => module.authenticate ?? [])
  const languages = loadLanguages(app)

  const tables = [
    { source: 'pages', routes: [group('/', { filters: pages.filters }, pages.routes)] },
    { source: 'routes', routes: options.routes ?? [] },
    ...modules.map((module) => ({ source: module.name, routes: [mount(module)] })),
    { source: 'purlin', routes: languages.hasChoice ? [switchRoute(authenticators)] : [] },
  ]
  // The layout at the top of the pages folder is the site's, so it also wraps the table and the modules.
  const router = new Router(tables, [{ filters, layout: options.layout }, { layout: pages.layout }], attempt)

  return {
    app,
    database: app.database,
    shelf: shelfOf(app),
    controls: new Map(parts.toReversed().flatMap((part) => Object.entries(part.controls ?? {}))),
    router,
    filters,
    staticFiles: new StaticFiles(staticFolders([{ files: { '/': 'public' } }, ...parts], root)),
    authenticators,
    languages,
    languageUrls: options.languageInUrl && new LanguageUrls(options.languageInUrl, languages.tags, router),
    timeZone: timeZoneSetting(options.timeZone ?? 'UTC'),
    sessions: sessionSettings(options.sessions),
    securityHeaders: new SecurityHeaders(options.security),
    trustedOrigins: options.security?.trustedOrigins?.map((origin) => originSetting('A trusted origin', origin)) ?? [],
    bodyLimit: positiveSetting('bodyLimit', options.bodyLimit ?? DEFAULT_BODY_LIMIT),
    heads: parts.flatMap((part) => part.head ?? []),
    errorPage: options.errorPage,
  }
}

async function pagesIn(given: string | false | undefined, root: string): Promise<PagesFolder> {
  if (given === false) return NO_PAGES
  const folder = folderPath(given ?? 'app/pages', root)
  if (given === undefined || existsSync(folder)) return loadPages(folder, root)
  throw new PurlinError('bad_setting', `The pages folder ${folder} does not exist.`, {
    fix: 'Correct the pages option, or set it to false.',
  })
}

function mount(module: Module): Route {
  const { path = '/', routes = [], require, filters, layout, standalone, csrf, bodyLimit, errors } = module
  return group(path, { require, filters, layout, standalone, csrf, bodyLimit, errors }, routes)
}

function staticFolders(parts: readonly Parts[], root: string): StaticFolder[] {
  return parts
    .flatMap(({ files = {} }) => Object.entries(files))
    .map(([path, folder]) => ({ prefix: joinPaths(path).replace(/\/?$/, '/'), folder: folderPath(folder, root) }))
}

function sessionSettings(given: Partial<SessionSettings> = {}): SessionSettings {
  return {
    store: given.store ?? databaseSessions(),
    cookie: given.cookie ?? 'purlin_session',
    idleTimeout: positiveSetting('sessions.idleTimeout', given.idleTimeout ?? DAY),
    maxAge: positiveSetting('sessions.maxAge', given.maxAge ?? 30 * DAY),
  }
}
