import { optionalPackage } from '../../core/optional-package.ts'
import { randomToken } from '../../core/random.ts'
import { isUnavailable, wasRefused } from '../../storage/redis/client.ts'
import type { Link, RedisConnection } from '../../storage/redis/connection.ts'
import type { FailedJob } from '../../work/app-services.ts'
import type { Host } from '../../work/host.ts'
import { type Claim, type Demand, DIED_ON_LAST_ATTEMPT, type JobBroker, type QueuedJob } from '../store.ts'
import { type BullJob, type Bullmq, Lane, lockDuration } from './lane.ts'

export function loadBullmq(): Promise<Bullmq> {
  return optionalPackage('bullmq', 'JOBS_QUEUE=bullmq', () => import('bullmq'))
}

/** BullMQ counts every start, so the job's progress holds the number of starts that are not to count. */
function attemptsOf(job: BullJob): number {
  return job.data.earlierAttempts + job.attemptsStarted - Number(job.progress)
}

/** BullMQ's scripts answer with a negative code when a job is gone, in another state, or locked by someone else. */
function unlessOvertaken(change: Promise<unknown>): Promise<boolean> {
  return change.then(
    () => true,
    (error: { code?: unknown }) => (Number(error.code) < 0 ? false : Promise.reject(error)),
  )
}

/** An app's jobs in BullMQ, which orders, delays and locks them. Attempts run as they do for the table. */
export class BullQueue implements JobBroker {
  readonly #redis: RedisConnection
  readonly #host: Host
  readonly #lanes = new WeakMap<Link, Map<string, Lane>>()
  #bullmq: Promise<Bullmq> | undefined
  #lastServed = ''

  constructor(redis: RedisConnection, host: Host) {
    this.#redis = redis
    this.#host = host
  }

  isReachable(): Promise<boolean> {
    return this.#redis.link().then(
      () => true,
      (error: unknown) => (isUnavailable(error) ? false : Promise.reject(error)),
    )
  }

  async add(id: string, { name, dueAt, ...data }: QueuedJob, earlierAttempts = 0): Promise<void> {
    const delay = Math.max(0, dueAt.getTime() - this.#host.app.clock.now().getTime())
    const options = { jobId: encodeURIComponent(id), delay, removeOnComplete: true }
    await this.#in(name, async ({ queue }, { client, prefix }) => {
      // One after the other, so that a refusal of either means that the job is not there.
      await client.sadd(`${prefix}:job-names`, name)
      await queue.add(name, { ...data, earlierAttempts }, options)
    })
  }

  async offer(id: string, job: QueuedJob): Promise<boolean> {
    if (!(await this.isReachable())) return false
    return this.add(id, job).then(
      () => true,
      (error: unknown) => (wasRefused(error) ? false : Promise.reject(error)),
    )
  }

  async *claims({ jobs, lease, room }: Demand): AsyncIterable<Claim | undefined> {
    // The names take turns, so that a flood of one job does not starve the rest.
    const names = [...jobs.keys()]
    names.push(...names.splice(0, names.indexOf(this.#lastServed) + 1))
    for (const name of names) {
      if (room() <= 0) return
      const token = randomToken(16)
      const job = await this.#in(name, (lane) => lane.next(token, lease))
      if (!job) continue
      this.#lastServed = name
      const claim = this.#claimOn(job, token, lease)
      const isSpent = job.stalledCounter > 0 && claim.row.attempts > (jobs.get(name)?.attempts ?? 0)
      if (isSpent) await this.#abandon(job, claim)
      yield isSpent ? undefined : claim
    }
  }

  async counts(): ReturnType<JobBroker['counts']> {
    const all = await this.#inEach(({ queue }) => queue.getJobCounts('waiting', 'delayed', 'active', 'failed'))
    return all.flatMap(({ waiting = 0, delayed = 0, active = 0, failed = 0 }) => [
      { state: 'waiting', count: waiting + delayed },
      { state: 'running', count: active },
      { state: 'failed', count: failed },
    ])
  }

  async failed(limit: number): Promise<FailedJob[]> {
    const all = limit > 0 ? await this.#inEach(({ queue }) => queue.getFailed(0, limit - 1)) : []
    return all.flat().map((job) => ({
      id: decodeURIComponent(job.id as string),
      name: job.name,
      label: job.data.label,
      attempts: attemptsOf(job),
      error: job.failedReason,
      failedAt: new Date(job.finishedOn ?? 0),
    }))
  }

  retry(id: string): Promise<boolean> {
    return this.#withJob(id, async (job) => {
      if (!(await job.isFailed())) return false
      await job.updateProgress(job.data.earlierAttempts + job.attemptsStarted)
      return unlessOvertaken(job.retry('failed'))
    })
  }

  discard(id: string): Promise<boolean> {
    return this.#withJob(id, async (job, { queue }) => (await queue.remove(job.id as string)) === 1)
  }

  #claimOn(job: BullJob, token: string, lease: number): Claim {
    const { name, data } = job
    const change = (work: (own: BullJob) => Promise<unknown>) =>
      this.#in(name, (lane) => unlessOvertaken(work(lane.rebind(job))))
    return {
      id: decodeURIComponent(job.id as string),
      row: { name, actorId: data.actorId, site: data.site, attempts: attemptsOf(job) },
      payload: async () => data.payload,
      renew: async () => (await this.#in(name, (lane) => lane.rebind(job).extendLock(token, lockDuration(lease)))) > 0,
      succeed: () => change((own) => own.moveToCompleted(null, token, false)),
      fail: (error, wait) =>
        change((own) =>
          wait === undefined
            ? own.moveToFailed(new Error(error), token, false)
            : own.moveToDelayed(Date.now() + Math.ceil(wait * 1000), token),
        ),
      release: () => change((own) => own.updateProgress(Number(job.progress) + 1).then(() => own.moveToWait(token))),
    }
  }

  async #abandon(job: BullJob, claim: Claim): Promise<void> {
    await this.#in(job.name, (lane) => lane.rebind(job).updateProgress(Number(job.progress) + 1))
    await claim.fail(DIED_ON_LAST_ATTEMPT)
    this.#host.app.logger.error({ category: 'jobs', job: job.name, label: job.data.label }, DIED_ON_LAST_ATTEMPT)
  }

  async #withJob(id: string, work: (job: BullJob, lane: Lane) => Promise<boolean>): Promise<boolean> {
    // BullMQ keeps its own keys, such as "wait" and "meta", beside those of the jobs.
    if (!/^[\w.:-]*@\w+$/.test(id)) return false
    const results = await this.#inEach(async (lane) => {
      const job = await lane.queue.getJob(encodeURIComponent(id))
      return job !== undefined && work(job, lane)
    })
    return results.includes(true)
  }

  /** Also in the queues of jobs that this process does not know. */
  async #inEach<T>(work: (lane: Lane) => Promise<T>): Promise<T[]> {
    const names = await this.#redis.use(({ client, prefix }) => client.smembers(`${prefix}:job-names`))
    return Promise.all(names.map((name) => this.#in(name, work)))
  }

  async #in<T>(name: string, work: (lane: Lane, link: Link) => Promise<T>): Promise<T> {
    this.#bullmq ??= loadBullmq()
    const bullmq = await this.#bullmq
    return this.#redis.use((link) => {
      const lanes = this.#lanes.get(link) ?? new Map<string, Lane>()
      const lane = lanes.get(name) ?? new Lane(bullmq, link, name)
      this.#lanes.set(link, lanes.set(name, lane))
      return work(lane, link)
    })
  }
}
