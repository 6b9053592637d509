import { Ambient } from '../../core/ambient.ts'
import { PurlinError } from '../../core/errors.ts'
import { RequestContext } from '../../http/request-context.ts'
import { BackgroundContext } from '../../work/background.ts'
import type { HasDb, WorkContext } from '../../work/context.ts'
import { type Host, originOf } from '../../work/host.ts'
import { type Instance, Instances } from './instances.ts'
import type { Lifetime, Recipe, Service } from './service.ts'
import { SessionInstances } from './sessions.ts'

export type AnyRecipe = Recipe<unknown, Lifetime>

/** Makes one app's services, keeps each for its lifetime, and disposes of it. */
export class Container {
  readonly sessions: SessionInstances
  readonly #host: Host
  readonly #replaced: ReadonlyMap<unknown, AnyRecipe>
  readonly #ofApp = new Instances('app')
  readonly #ofWork = new WeakMap<WorkContext, Instances>()
  readonly #making = new Ambient<Instance>()

  constructor(host: Host, replaced: ReadonlyMap<unknown, AnyRecipe>) {
    this.#host = host
    this.#replaced = replaced
    this.sessions = new SessionInstances(host)
  }

  async resolve(service: Service, holder: HasDb): Promise<unknown> {
    const store = this.#making.current
    const asker = store?.isSettled ? undefined : store
    const origin = originOf(holder)
    const home = await this.#homeOf(service, asker, origin)
    const known = service.lifetime === 'transient' ? undefined : home.byService.get(service)
    refuseCircle(service, asker, known)
    const instance = known ?? this.#make(service, home, asker, origin)
    asker?.needs.add(instance)
    return instance.value
  }

  async close(): Promise<void> {
    // The logger may be the very thing that stopped the start.
    if (this.#ofApp.byService.size > 0) await this.#ofApp.dispose(this.#host.app.logger)
  }

  #homeOf(
    service: Service,
    asker: Instance | undefined,
    origin: WorkContext | undefined,
  ): Instances | Promise<Instances> {
    const { lifetime, name } = service
    if (lifetime === 'app') return this.#ofApp
    const around = asker?.home ?? (origin ? this.#instancesOf(origin) : this.#ofApp)
    if (lifetime === 'transient' || lifetime === around.lifetime) return around
    if (lifetime === 'session' && around.session) return around.session()
    const problem = asker
      ? `The service "${asker.service.name}" would outlive "${name}", which lasts for one ${lifetime}.`
      : `The service "${name}" lasts for one ${lifetime}, and there is none here.`
    const fix = asker
      ? `Give both the same lifetime, or pass "${name}" to its methods.`
      : 'Get it with the ctx of a request.'
    throw new PurlinError('service_lifetime', problem, { fix })
  }

  #instancesOf(origin: WorkContext): Instances {
    const known = this.#ofWork.get(origin)
    if (known) return known
    const instances = new Instances(
      'request',
      origin instanceof RequestContext ? () => this.sessions.of(origin) : undefined,
    )
    this.#ofWork.set(origin, instances)
    origin.defer(() => instances.dispose(origin.log).finally(() => this.#ofWork.delete(origin)))
    return instances
  }

  #make(service: Service, home: Instances, askedBy: Instance | undefined, origin: WorkContext | undefined): Instance {
    const { create, dispose } = this.#replaced.get(service) ?? service.recipe
    const { app, database } = this.#host
    const isBrief = home.lifetime === 'request'
    const source =
      service.lifetime === 'app' || service.lifetime === 'session'
        ? app
        : (isBrief && origin) || new BackgroundContext(this.#host, { user: null })
    const instance: Instance = { service, home, askedBy, needs: new Set(), isSettled: false, value: Promise.resolve() }
    // A turn later, so that the instance is known before its create can ask for it.
    const start = () => this.#making.during(instance, () => Promise.resolve(source).then(create))
    instance.value = (isBrief ? start() : database.connections.transactions.outside(start)).finally(() => {
      instance.isSettled = true
      instance.needs.clear()
    })
    // The next one to ask tries again.
    instance.value.catch(() => home.byService.get(service) === instance && home.byService.delete(service))
    if (service.lifetime !== 'transient') home.byService.set(service, instance)
    home.adopt(instance.value, dispose)
    return instance
  }
}

/** Two requests can each start one half of a circle, so it also follows what the wanted instance is waiting for. */
function refuseCircle(service: Service, asker: Instance | undefined, wanted: Instance | undefined): void {
  if (!asker) return
  const chain: Instance[] = []
  for (let one: Instance | undefined = asker; one && !one.isSettled; one = one.askedBy) chain.unshift(one)
  const repeated = chain.findIndex((one) => one.service === service)
  const circle = repeated === -1 ? wanted && pathBetween(wanted, asker) : chain.slice(repeated)
  if (!circle) return
  const names = [...circle.map((one) => one.service.name), service.name]
  throw new PurlinError('service_circle', `Services need each other in a circle: ${names.join(' → ')}.`, {
    fix: 'Let one of them get the other in a method, rather than in create.',
  })
}

function pathBetween(from: Instance, to: Instance): Instance[] | undefined {
  if (from === to) return [to]
  for (const next of from.needs) {
    const rest = pathBetween(next, to)
    if (rest) return [from, ...rest]
  }
  return undefined
}
