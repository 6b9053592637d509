import type { Awaitable } from '../core/awaitable.ts'
import { PurlinError } from '../core/errors.ts'
import type { Message } from '../core/message.ts'
import { refuseUnknownOptions } from '../core/options.ts'
import type { ControlDefinition } from '../forms/controls/definition.ts'
import type { Component, Context } from '../http/context.ts'
import type { ErrorHandler } from '../http/errors/handlers.ts'
import type { Filter } from '../http/filter.ts'
import type { MenuEntry } from '../http/menu.ts'
import type { Profiler } from '../http/profiling.ts'
import { SCOPE_OPTIONS, type Scope } from '../http/routing/page.ts'
import type { Route } from '../http/routing/table.ts'
import type { FastifySetup } from '../http/server.ts'
import type { Authenticator } from '../http/services.ts'
import type { Translations } from '../i18n/catalogues/catalogue.ts'
import type { AnyJob } from '../jobs/job.ts'
import { forInstance } from '../migrate/instances.ts'
import type { Migrations } from '../migrate/migration.ts'
import type { MigratedModule } from '../migrate/sources.ts'
import type { Actor } from '../model/actor.ts'
import type { Holders } from '../model/database.ts'
import type { ModelHooks } from '../model/hooks.ts'
import type { AnyModel } from '../model/model.ts'
import type { Policy } from '../model/policy.ts'
import type { TemplateParts } from '../templates/extensions.ts'
import type { AppServices } from '../work/app-services.ts'
import type { App } from './app.ts'
import type { Check } from './check/finding.ts'
import type { Config } from './config/config.ts'
import type { Listener } from './events.ts'
import type { ReadinessCheck } from './operations/health.ts'
import type { Replacement } from './replace.ts'
import type { Settings } from './settings.ts'

type Models = readonly AnyModel[] | Readonly<Record<string, AnyModel>>

/** What both an app and a module can bring. */
export interface Parts extends TemplateParts {
  readonly policies?: readonly Policy[] | undefined
  readonly hooks?: readonly ModelHooks[] | undefined
  readonly models?: Models
  readonly routes?: readonly Route[]
  /** Folders of static files, by the full path that each is served under: `{ '/assets/forum': folder }`. */
  readonly files?: Readonly<Record<string, string | URL>>
  /** Catalogues by language. The app's win over a module's. */
  readonly translations?: Translations
  /** A folder of `.po`, JSON and INI catalogues. For an app, the default is `app/locales`. */
  readonly locales?: string | URL
  /**
   * Lets `translations()` change wordings while the app runs. A module's wish counts unless the app says otherwise or
   * offers only English.
   */
  readonly editTranslations?: boolean
  /** Form controls by name. One with the name of a built-in control replaces it, and the app's win over a module's. */
  readonly controls?: Readonly<Record<string, ControlDefinition>>
  /** Rendered into the head of every page of the app, error pages included. */
  readonly head?: Component
  /** Rendered at the start of the body of every page, whatever its layout. */
  readonly banner?: Component
  /** Gets the Fastify instance before any route is added, to register plugins and hooks. */
  readonly fastify?: FastifySetup
  /** What `purlin check` runs after Purlin's own checks. */
  readonly checks?: readonly Check[]
  /** What `/health` asks, by name. One named like another replaces it, and the app's win over a module's. */
  readonly readiness?: Readonly<Record<string, ReadinessCheck>>
  /** Get the timings of requests. */
  readonly profilers?: readonly Profiler[]
  /** See what requests throw, in order, and may answer. The app's come before a module's. */
  readonly errorHandlers?: readonly ErrorHandler[]
  /** What people call each permission that its code asks about. */
  readonly permissions?: Readonly<Record<string, string | Message>>
  readonly menu?: readonly MenuEntry[]
  readonly configs?: readonly Config[]
  readonly settings?: readonly Settings[]
  readonly jobs?: readonly AnyJob[]
  readonly listeners?: readonly Listener[]
  /** Pages, components, mails and services to use in place of others. The app's win over a module's. */
  readonly replacements?: readonly Replacement[]
}

export function modelsOf({ models = [] }: Pick<Parts, 'models'>): AnyModel[] {
  return Object.values(models)
}

// biome-ignore format: grouped as in the interface
export const PART_OPTIONS = [
  'models', 'policies', 'hooks', 'routes', 'files', 'translations', 'locales', 'controls', 'head', 'banner', 'fastify', 'checks',
  'permissions', 'menu', 'configs', 'settings', 'jobs', 'listeners', 'replacements', 'editTranslations',
  'templates', 'tags', 'helpers', 'controllers', 'viewEngines',
  'readiness', 'profilers', 'errorHandlers',
] satisfies (keyof Parts)[]

/** What `app.createUser` takes. */
export interface NewUser {
  readonly email: string
  readonly name?: string | undefined
  readonly username?: string | undefined
  readonly language?: string | undefined
  readonly timeZone?: string | undefined
  readonly password?: string | undefined
  /** In place of `password`: its hash, from another system. */
  readonly passwordHash?: string | undefined
  /** Whether the user holds every permission. */
  readonly admin?: boolean | undefined
  readonly permissions?: readonly string[] | undefined
  /** Roles, or their names. */
  readonly roles?: readonly (string | { readonly name: string })[] | undefined
}

/** How commands, scripts and tests reach the users that a module keeps. */
export interface Accounts {
  /** The models of users and groups. Grants name their rows, and are removed with them. */
  readonly models?: Holders
  /** This app's name among several that share the users' database. It becomes part of the names of Purlin's tables. */
  readonly application?: string
  create(user: NewUser, app: AppServices): Promise<Actor>
  /** The user as they are now, or null if they are gone or may not act. */
  find(id: number, app: AppServices): Awaitable<Actor | null>
  /** Makes the browser behind this request that user's, with no question asked. */
  signIn(user: Actor, ctx: Context): Awaitable<void>
  hashPassword?(password: string): Promise<string>
}

/** A whole feature. Its `require`, `filters` and `layout` apply to its own routes. */
export interface Module extends Parts, Scope {
  /** Unique within an app. It goes before the names of its routes, with a dot. */
  readonly name: string
  /** For a module that can be mounted twice, the name that its migrations were written under. */
  readonly instanceOf?: string
  /** A folder of pages, like the app's. */
  readonly pages?: string | URL
  /** What an app may need of this instance: components and mails to replace, events, settings. */
  readonly exports?: Readonly<Record<string, unknown>>
  /** Goes before the paths of its routes. */
  readonly path?: string
  /** What makes and upgrades its models' tables. `purlin migrate make --module NAME` prints the next one. */
  readonly migrations?: Migrations
  /** Filters for every request of the app, run before the app's own. */
  readonly appFilters?: readonly Filter[]
  /** Tells who the visitor is. With several, the first to know wins. */
  readonly authenticator?: Authenticator
  readonly accounts?: Accounts
  /** Runs before the first request is answered. */
  readonly start?: (app: App) => unknown
  /** Runs when the app closes, after the last request and before the database goes. */
  readonly stop?: (app: App) => unknown
}

const OWN_OPTIONS = [
  'name',
  'instanceOf',
  'pages',
  'exports',
  'path',
  'migrations',
  'appFilters',
  'authenticator',
  'accounts',
  'start',
  'stop',
]

/**
 * Declares a module.
 *
 * @example export const forum = ({ path = '/forum' } = {}) => defineModule({ name: 'forum', path, models, routes })
 */
export function defineModule<
  Own extends Models = Models,
  Exports extends Module['exports'] & object = Record<never, never>,
>(
  module: Omit<Module, 'models' | 'exports'> & { readonly models?: Own; readonly exports?: Exports },
): Omit<Module, 'models' | 'exports'> & { readonly models: Own; readonly exports: Exports } {
  if (!/^[a-z][\w-]*$/i.test(module.name ?? '')) {
    throw new PurlinError('invalid_module_name', `${JSON.stringify(module.name)} cannot be the name of a module.`, {
      fix: 'Start it with a letter, and use only letters, digits, hyphens and underscores.',
    })
  }
  refuseUnknownOptions(`The module "${module.name}"`, module, [...OWN_OPTIONS, ...PART_OPTIONS, ...SCOPE_OPTIONS])
  return { models: [] as Models as Own, exports: {} as Exports, ...module }
}

/** A module as migrations see it. */
export function migrated(module: Module): MigratedModule {
  const { name, instanceOf = name, migrations = {} } = module
  return { name, instanceOf, models: modelsOf(module), migrations: forInstance(migrations, instanceOf, name) }
}

export function refuseNamesakes(modules: readonly Module[]): void {
  const names = new Set<string>()
  for (const module of modules) {
    if (typeof module === 'function') {
      throw new PurlinError('invalid_module', 'A function was given where a module is expected.', {
        fix: 'Call it, as in modules: [auth()].',
      })
    }
    if (names.has(module.name)) {
      throw new PurlinError('duplicate_module', `Two modules are named "${module.name}".`, {
        fix: 'Remove one, or give each its own name.',
      })
    }
    names.add(module.name)
  }
}
