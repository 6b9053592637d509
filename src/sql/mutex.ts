/** How long to wait. After each `timeout` milliseconds, `giveUp` gives the error to end with, or nothing to wait on. */
export interface Patience {
  readonly timeout: number
  giveUp(): Error | undefined
}

/** Lets callers through one at a time, in the order they came. */
export class Mutex {
  #held = false
  readonly #waiting = new Set<() => void>()

  /** Resolves once the caller holds the mutex. */
  async acquire(patience?: Patience): Promise<void> {
    if (!this.#held) {
      this.#held = true
      return
    }
    await new Promise<void>((resolve, reject) => {
      const enter = (): void => {
        clearTimeout(timer)
        resolve()
      }
      const check = (): void => {
        const error = patience?.giveUp()
        if (!error) return void timer?.refresh()
        this.#waiting.delete(enter)
        reject(error)
      }
      const timer = patience && setTimeout(check, patience.timeout)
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

  async run<T>(work: () => Promise<T>, patience?: Patience): Promise<T> {
    await this.acquire(patience)
    try {
      return await work()
    } finally {
      this.release()
    }
  }
}
