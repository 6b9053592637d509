import { setTimeout as sleep } from 'node:timers/promises'
import { Attempt } from './attempt.ts'
import type { AnyJob } from './job.ts'
import type { JobHost } from './job-host.ts'
import { Scheduler } from './scheduler.ts'
import type { Claim, JobSource } from './store.ts'

/** With the second that interrupted jobs get, this is shorter than the ten after which Docker kills a process. */
const GRACE_MS = 7000
const LAST_CHANCE_MS = 1000

/** Takes due jobs and runs them. */
export class Worker {
  readonly #host: JobHost
  readonly #sources: JobSource[]
  readonly #jobs: ReadonlyMap<string, AnyJob>
  readonly #concurrency: number
  readonly #scheduler: Scheduler
  readonly #running = new Set<Attempt>()
  readonly #unreachable = new Set<object>()
  #nap = new AbortController()
  #looping: Promise<void> | undefined
  #isStopping = false

  constructor(host: JobHost, sources: readonly JobSource[], jobs: readonly AnyJob[], concurrency: number) {
    this.#host = host
    this.#sources = [...sources]
    this.#jobs = new Map(jobs.map((job) => [job.name, job]))
    this.#concurrency = concurrency
    this.#scheduler = new Scheduler(host, jobs)
  }

  start(): void {
    this.#looping ??= this.#loop()
  }

  /** Says that there may be work. */
  wake(): void {
    this.#nap.abort()
  }

  /** Works until nothing is due, and gives the number of runs. */
  async drain(): Promise<number> {
    await this.#scheduler.fireDue()
    for (let runs = 0; ; ) {
      let isIdle = true
      for (const source of this.#sources) {
        const { found, started } = await this.#take(source)
        runs += started
        isIdle &&= found === 0
      }
      await this.#settled()
      if (isIdle) return runs
    }
  }

  /** Lets the running jobs end. Those that take too long are interrupted, and go back to the queue. */
  async stop(): Promise<void> {
    this.#isStopping = true
    this.wake()
    await this.#looping
    const patience = new AbortController()
    const within = (ms: number) => Promise.race([this.#settled(), sleep(ms, undefined, { signal: patience.signal })])
    await within(GRACE_MS)
    for (const attempt of this.#running) attempt.interrupt()
    await within(LAST_CHANCE_MS)
    patience.abort()
  }

  async #loop(): Promise<void> {
    while (!this.#isStopping) {
      this.#nap = new AbortController()
      await this.#guarded(this.#scheduler, () => this.#scheduler.fireDue())
      for (const source of this.#sources) await this.#guarded(source, () => this.#take(source))
      // Another goes first next time, so that one busy connection does not starve the rest.
      this.#sources.push(...this.#sources.splice(0, 1))
      await sleep(this.#host.workerSettings.poll * 1000, undefined, { signal: this.#nap.signal }).catch(() => {})
    }
  }

  /** A database that stays down is logged once, not at every look. */
  async #guarded(part: object, work: () => Promise<unknown>): Promise<void> {
    try {
      await work()
      this.#unreachable.delete(part)
    } catch (err) {
      if (!this.#unreachable.has(part))
        this.#host.app.logger.error({ category: 'jobs', err }, 'The job queue cannot be read.')
      this.#unreachable.add(part)
    }
  }

  /** Gives the number of jobs that it came upon, and of those that it started. */
  async #take(source: JobSource): Promise<{ found: number; started: number }> {
    const room = () => (this.#isStopping ? 0 : this.#concurrency - this.#running.size)
    const tally = { found: 0, started: 0 }
    if (room() <= 0) return tally
    for await (const claim of source.claims({ jobs: this.#jobs, lease: this.#host.workerSettings.lease, room })) {
      tally.found++
      if (!claim) continue
      this.#start(claim)
      tally.started++
    }
    if (tally.found > 0 && room() > 0) this.wake()
    return tally
  }

  #start(claim: Claim): void {
    const job = this.#jobs.get(claim.row.name) as AnyJob
    const attempt = new Attempt(this.#host, job, claim)
    this.#running.add(attempt)
    void attempt.ended.then(() => {
      this.#running.delete(attempt)
      this.wake()
    })
  }

  async #settled(): Promise<void> {
    await Promise.all([...this.#running].map(({ ended }) => ended))
  }
}
