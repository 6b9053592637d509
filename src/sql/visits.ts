import { AsyncLocalStorage } from 'node:async_hooks'

/** What the databases need to know of the request that the running code belongs to. */
export interface Visit {
  /** Whether the visitor has written nothing that a replica could still lack. */
  mayUseReplicas: boolean
  hasWritten: boolean
}

/** Follows requests through their queries. Only an app with replicas has one. */
export class Visits {
  /** The milliseconds after which any write is on every replica that is in use. */
  readonly lag: number
  readonly #storage = new AsyncLocalStorage<Visit>()

  constructor(lag: number) {
    this.lag = lag
  }

  get mayUseReplicas(): boolean {
    return this.#storage.getStore()?.mayUseReplicas === true
  }

  during<T>(visit: Visit, work: () => T): T {
    return this.#storage.run(visit, work)
  }

  noteWrite(): void {
    const visit = this.#storage.getStore()
    if (visit) Object.assign(visit, { mayUseReplicas: false, hasWritten: true })
  }
}
