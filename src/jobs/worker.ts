import { setTimeout as sleep } from 'node:timers/promises'
import { Attempt } from './attempt.ts'
import type { AnyJob } from './job.ts'
import type { JobHost } from './job-host.ts'
import { Scheduler } from './scheduler.ts'
import type { JobRow, JobTable } from './table.ts'

/** With the second that interrupted jobs get, this is shorter than the ten after which Docker kills a process. */
const GRACE_MS = 7000
const LAST_CHANCE_MS = 1000
/** More than it has room for, since other workers take some of the same rows first. */
const SPARE_CANDIDATES = 10

/** Takes due jobs and runs them. */
export class Worker {
  readonly #host: JobHost
  readonly #tables: JobTable[]
  readonly #jobs: ReadonlyMap<string, AnyJob>
  readonly #concurrency: number
  readonly #scheduler: Scheduler
  readonly #running = new Set<Attempt>()
  readonly #unreachable = new Set<object>()
  #nap = new AbortController()
  #looping: Promise<void> | undefined
  #isStopping = false

  constructor(host: JobHost, tables: readonly JobTable[], jobs: readonly AnyJob[], concurrency: number) {
    this.#host = host
    this.#tables = [...tables]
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
      const before = runs
      for (const table of this.#tables) runs += await this.#take(table)
      await this.#settled()
      if (runs === before) return runs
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
      for (const table of this.#tables) await this.#guarded(table, () => this.#take(table))
      // Another goes first next time, so that one busy connection does not starve the rest.
      this.#tables.push(...this.#tables.splice(0, 1))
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

  async #take(table: JobTable): Promise<number> {
    const room = () => (this.#isStopping ? 0 : this.#concurrency - this.#running.size)
    if (room() <= 0) return 0
    let started = 0
    const rows = await table.due([...this.#jobs.keys()], room() + SPARE_CANDIDATES)
    for (const row of rows) if (room() > 0 && (await this.#start(table, row))) started++
    if (rows.length > 0 && room() > 0) this.wake()
    return started
  }

  async #start(table: JobTable, row: JobRow): Promise<boolean> {
    const job = this.#jobs.get(row.name) as AnyJob
    const { lease } = this.#host.workerSettings
    if (row.state === 'running') {
      await table.markOverdue(row, lease / 2)
      return false
    }
    // A job that brings its process down must not do so for ever.
    if (row.state === 'overdue' && row.attempts >= job.attempts) {
      const problem = 'The worker died during the last attempt of a job.'
      if (await table.abandon(row, problem))
        this.#host.app.logger.error({ category: 'jobs', job: job.name, label: row.label }, problem)
      return false
    }
    const claim = await table.claim(row, lease)
    if (!claim) return false
    const attempt = new Attempt(this.#host, job, claim)
    this.#running.add(attempt)
    void attempt.ended.then(() => {
      this.#running.delete(attempt)
      this.wake()
    })
    return true
  }

  async #settled(): Promise<void> {
    await Promise.all([...this.#running].map(({ ended }) => ended))
  }
}
