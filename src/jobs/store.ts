import type { FailedJob } from '../work/app-services.ts'
import type { AnyJob } from './job.ts'

/** A job as it is queued. */
export interface QueuedJob {
  readonly name: string
  readonly label: string
  readonly payload: Record<string, unknown>
  readonly actorId: number | null
  readonly site: string | null
  readonly dueAt: Date
}

/** One worker's hold on a job. Each method is false, or does nothing, once another worker has taken it over. */
export interface Claim {
  readonly id: string
  readonly row: Pick<QueuedJob, 'name' | 'actorId' | 'site'> & { readonly attempts: number }
  payload(): Promise<Record<string, unknown> | undefined>
  renew(): Promise<boolean>
  succeed(): Promise<unknown>
  /** With `wait`, it is tried again after so many seconds. */
  fail(error: string, wait?: number): Promise<unknown>
  /** Puts it back as if it had not been tried. */
  release(): Promise<unknown>
}

/** What a worker is looking for. Jobs of other names are left for a process that knows them. */
export interface Demand {
  readonly jobs: ReadonlyMap<string, AnyJob>
  /** Seconds for which a claim holds unless it is renewed. */
  readonly lease: number
  /** How many more jobs it can take now. */
  room(): number
}

/** Where a worker finds its jobs. */
export interface JobSource {
  /** Takes due jobs while there is room. Undefined stands for one that it dealt with but did not get. */
  claims(demand: Demand): AsyncIterable<Claim | undefined>
}

/** Where jobs are kept until they succeed. */
export interface JobStore extends JobSource {
  counts(): Promise<{ state: 'waiting' | 'running' | 'overdue' | 'failed'; count: number }[]>
  failed(limit: number): Promise<FailedJob[]>
}

/** A queue outside the database. */
export interface JobBroker extends JobStore {
  isReachable(): Promise<boolean>
  /** Does nothing if it has a job of that id. `attempts` are those that the job has had elsewhere. */
  add(id: string, job: QueuedJob, attempts?: number): Promise<void>
  /** Like `add`, but false if it is away or refuses, so that the job is certainly not there. */
  offer(id: string, job: QueuedJob): Promise<boolean>
  retry(id: string): Promise<boolean>
  discard(id: string): Promise<boolean>
}

/** A job that brings its process down must not do so for ever. */
export const DIED_ON_LAST_ATTEMPT = 'The worker died during the last attempt of a job.'
