import { failure } from './database-error.ts'

/** Lets callers through one at a time, in the order they came. */
export class Mutex {
  #held = false
  readonly #waiting = new Set<() => void>()

  /** Resolves once the caller holds the mutex, or rejects after `timeout` milliseconds. */
  async acquire(timeout?: number): Promise<void> {
    if (!this.#held) {
      this.#held = true
      return
    }
    await new Promise<void>((resolve, reject) => {
      const enter = (): void => {
        clearTimeout(timer)
        resolve()
      }
      const giveUp = (): void => {
        this.#waiting.delete(enter)
        reject(failure('timeout', `another transaction held the write lock for more than ${timeout} ms`))
      }
      const timer = timeout === undefined ? undefined : setTimeout(giveUp, timeout)
      this.#waiting.add(enter)
    })
  }

  release(): void {
    const [next] = this.#waiting
    if (!next) {
      this.#held = false
      return
    }
    this.#waiting.delete(next)
    next()
  }

  async run<T>(work: () => Promise<T>, timeout?: number): Promise<T> {
    await this.acquire(timeout)
    try {
      return await work()
    } finally {
      this.release()
    }
  }
}
