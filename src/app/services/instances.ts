import type { Logger } from '../../core/logger.ts'
import { runDeferred } from '../../work/deferred.ts'
import type { Lifetime, Service } from './service.ts'

/** One service being made, or made. */
export interface Instance {
  readonly service: Service
  readonly home: Instances
  /** The one whose `create` first asked for it. */
  readonly askedBy: Instance | undefined
  /** Those that its `create` has asked for. */
  readonly needs: Set<Instance>
  isSettled: boolean
  value: Promise<unknown>
}

/** The services of one request, session or app. */
export class Instances {
  readonly lifetime: Lifetime
  readonly byService = new Map<Service, Instance>()
  /** The services of the session that a request belongs to, or that these are. */
  readonly session: (() => Promise<Instances>) | undefined
  readonly #making = new Set<Promise<unknown>>()
  readonly #disposals: (() => unknown)[] = []

  constructor(lifetime: Lifetime, session?: () => Promise<Instances>) {
    this.lifetime = lifetime
    this.session = lifetime === 'session' ? async () => this : session
  }

  /** Keeps what has been made until `dispose`. */
  adopt<T>(making: Promise<T>, dispose: ((instance: T) => unknown) | undefined): void {
    const settled = making
      .then((instance) => dispose && this.#disposals.push(() => dispose(instance)))
      .catch(() => {})
      .finally(() => this.#making.delete(settled))
    this.#making.add(settled)
  }

  /** The last made first. */
  async dispose(log: Logger): Promise<void> {
    while (this.#making.size > 0) await Promise.all(this.#making)
    await runDeferred(this.#disposals, log)
    this.byService.clear()
  }
}
