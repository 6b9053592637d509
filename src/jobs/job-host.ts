import type { Actor } from '../model/actor.ts'
import type { Host } from '../work/host.ts'
import type { JobQueue } from './queue.ts'

export interface WorkerSettings {
  /** How many jobs one process runs at once. */
  readonly concurrency: number
  /** Seconds for which a job is a worker's own unless it renews that. */
  readonly lease: number
  /** Seconds between looks at an idle queue. */
  readonly poll: number
}

/** What jobs need of their app. */
export interface JobHost extends Host {
  readonly jobs: JobQueue
  readonly workerSettings: WorkerSettings
  /** Checks the configuration and starts the modules. */
  ready(): Promise<void>
  findUser(id: number): Promise<Actor | null>
}
