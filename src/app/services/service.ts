import type { Awaitable } from '../../core/awaitable.ts'
import { PurlinError } from '../../core/errors.ts'
import { refuseUnknownOptions } from '../../core/options.ts'
import type { Context } from '../../http/context.ts'
import type { JobContext } from '../../jobs/job.ts'
import type { AppServices } from '../../work/app-services.ts'
import type { HasDb, WorkContext } from '../../work/context.ts'
import { hostOf } from '../../work/host.ts'
import type { Runtime } from '../runtime.ts'

/** From the shortest to the longest. */
const LIFETIMES = ['transient', 'request', 'session', 'app'] as const

export type Lifetime = (typeof LIFETIMES)[number]

/** What `create` gets. One that outlives the request gets the app, so that it cannot keep a visitor's rights. */
export type ServiceSource<L extends Lifetime> = L extends 'app' | 'session'
  ? AppServices
  : Context | JobContext | WorkContext

export interface Recipe<T, L extends Lifetime> {
  /** It gets other services by passing its argument to their `get`. */
  readonly create: (ctx: ServiceSource<L>) => Awaitable<T>
  /** Runs when its lifetime ends, before that of the services which it used. */
  readonly dispose?: (instance: T) => unknown
}

/** A thing that is made when it is first needed. Made by `service()`. */
export class Service<T = unknown, L extends Lifetime = Lifetime> {
  readonly name: string
  readonly lifetime: L
  /** @internal */
  readonly recipe: Recipe<T, L>

  /** @internal */
  constructor(name: string, lifetime: L, recipe: Recipe<T, L>) {
    this.name = name
    this.lifetime = lifetime
    this.recipe = recipe
  }

  /** The instance for this app, session or request, made if there is none yet. */
  async get(ctx: HasDb): Promise<T> {
    return hostOf<Runtime>(ctx).services.resolve(this as unknown as Service, ctx) as Promise<T>
  }
}

/**
 * Declares a service. It needs no registering, and each app has its own.
 *
 * @example const Search = service('search', { create: (app) => connect(app.env.SEARCH_URL), dispose: (one) => one.close() })
 */
export function service<T, L extends Lifetime = 'app'>(
  name: string,
  options: Recipe<T, L> & {
    /** New each time, or one for each request or job, session or app. Default: `app`. */
    readonly lifetime?: L
  },
): Service<T, L> {
  const { lifetime = 'app', ...recipe } = options
  refuseUnknownOptions(`The service "${name}"`, options, ['lifetime', 'create', 'dispose'])
  if (LIFETIMES.includes(lifetime) && typeof recipe.create === 'function')
    return new Service(name, lifetime as L, recipe)
  throw new PurlinError('invalid_service', `The service "${name}" has no create function, or an unknown lifetime.`, {
    fix: `The lifetimes are: ${LIFETIMES.join(', ')}.`,
  })
}
