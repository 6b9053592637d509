import { AsyncLocalStorage } from 'node:async_hooks'

/**
 * A value that follows some work through its awaits. On Node 20, following anything slows every promise of the process
 * down, so it stops whenever no such work is under way.
 */
export class Ambient<T extends object> {
  readonly #storage = new AsyncLocalStorage<T | undefined>()
  readonly #collected = new FinalizationRegistry(() => this.#release())
  #holds = 0

  get current(): T | undefined {
    return this.#storage.getStore()
  }

  /** Code that `work` leaves running may or may not see the value once it has ended. */
  async during<R>(value: T, work: () => R): Promise<Awaited<R>> {
    this.#holds++
    try {
      return await this.#storage.run(value, work)
    } finally {
      this.#release()
    }
  }

  /** Called before its work ends, makes sure that code which is left running goes on seeing the value. */
  keep(value: T): void {
    this.#holds++
    this.#collected.register(value, undefined)
  }

  outside<R>(work: () => R): R {
    return this.current ? this.#storage.run(undefined, work) : work()
  }

  #release(): void {
    if (--this.#holds === 0) this.#storage.disable()
  }
}
