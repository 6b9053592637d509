import { hasCode } from '../sql/database-error.ts'
import type { AnyJob } from './job.ts'
import type { JobHost } from './job-host.ts'
import { StoredSchedule } from './models.ts'
import type { Schedule } from './schedule.ts'

const DAY = 86_400_000

/** Queues jobs by their schedules. Any number of processes may do so, and each time still gives one job. */
export class Scheduler {
  readonly #host: JobHost
  readonly #jobs: readonly AnyJob[]
  /** Between these two moments, a job's schedule needs no look at the database. */
  readonly #quiet = new Map<AnyJob, readonly [from: number, until: number]>()

  constructor(host: JobHost, jobs: readonly AnyJob[]) {
    this.#host = host
    this.#jobs = jobs.filter(({ schedule }) => schedule)
  }

  async fireDue(): Promise<void> {
    for (const job of this.#jobs) {
      const now = this.#host.app.clock.now()
      const [from = 0, until = 0] = this.#quiet.get(job) ?? []
      if (from <= now.getTime() && now.getTime() < until) continue
      const next = await this.#fire(job, job.schedule as Schedule, now)
      this.#quiet.set(job, [now.getTime(), next.getTime()])
    }
  }

  /** Gives the moment at which to look again. Times that were missed while nothing ran make one job together. */
  async #fire(job: AnyJob, schedule: Schedule, now: Date): Promise<Date> {
    const { app, timeZone, jobs } = this.#host
    const schedules = app.db(StoredSchedule)
    const key = { name: job.name, rule: `${schedule.rule} ${schedule.timeZone ?? timeZone}` }
    const stored = await schedules.find(key)
    if (!stored) {
      await schedules.create({ ...key, firedAt: now }).catch((error: unknown) => {
        if (!hasCode(error, 'unique_violation')) throw error
      })
      return schedule.next(now, timeZone)
    }
    const due = schedule.next(stored.firedAt, timeZone)
    // A clock that was once far ahead must not silence the schedule until then.
    const wasAhead = stored.firedAt.getTime() > now.getTime() + DAY
    if (due > now && !wasAhead) return due
    await app.db.transaction(async () => {
      const isFirst = (await schedules.where({ ...key, firedAt: stored.firedAt }).updateMany({ firedAt: now })) === 1
      if (isFirst && !wasAhead) await jobs.enqueue(app, job, {}, {})
    })
    return schedule.next(now, timeZone)
  }
}
