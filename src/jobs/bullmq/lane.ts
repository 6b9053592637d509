import type { Job, Queue, Worker } from 'bullmq'
import type { Link } from '../../storage/redis/connection.ts'
import type { QueuedJob } from '../store.ts'

const EVENTS_KEPT = 1000

export type Bullmq = typeof import('bullmq')
export type JobData = Omit<QueuedJob, 'name' | 'dueAt'> & { readonly earlierAttempts: number }
export type BullJob = Job<JobData>

/** As long as the table gives a worker. BullMQ takes no renewal and no result once a lock has lapsed. */
export function lockDuration(lease: number): number {
  return Math.ceil(lease * 1500)
}

/** The BullMQ queue of one job name, on one connection. With a queue each, a worker takes only the jobs that it knows. */
export class Lane {
  readonly queue: Queue<JobData>
  readonly #bullmq: Bullmq
  readonly #link: Link
  #worker: Worker<JobData> | undefined

  constructor(bullmq: Bullmq, link: Link, name: string) {
    this.#bullmq = bullmq
    this.#link = link
    // Each queue listens to the one client.
    link.client.setMaxListeners(Number.POSITIVE_INFINITY)
    this.queue = new bullmq.Queue(name, { ...this.#options, streams: { events: { maxLen: EVENTS_KEPT } } })
    // Whoever made the call gets the same error.
    this.queue.on('error', () => {})
  }

  /** Locks the next due job. From the first call on, dead workers' jobs are put back. */
  async next(token: string, lease: number): Promise<BullJob | undefined> {
    if (!this.#worker) {
      const { Worker, createRedisBackend } = this.#bullmq
      const options = {
        ...this.#options,
        lockDuration: lockDuration(lease),
        stalledInterval: Math.ceil(lease * 250),
        maxStalledCount: Number.MAX_SAFE_INTEGER,
      }
      // The usual backend opens one more connection for each queue, to block on.
      const worker = new Worker<JobData>(this.queue.name, null, options, (name, given) =>
        createRedisBackend(name, given),
      )
      this.#worker = worker.on('error', () => {})
      this.#link.client.once('end', () => void worker.close(true))
      await worker.startStalledCheckTimer()
    }
    return this.#worker.getNextJob(token, { block: false })
  }

  /** The same job on this connection, which may be a later one than it was taken on. */
  rebind({ name, data, opts, id }: BullJob): BullJob {
    return new this.#bullmq.Job(this.queue, name, data, opts, id)
  }

  get #options() {
    // The version check also prints advice on eviction, which `purlin check` gives instead.
    return { connection: this.#link.client, prefix: `${this.#link.prefix}:jobs`, skipVersionCheck: true }
  }
}
