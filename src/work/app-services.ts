import type { Clock } from '../core/clock.ts'
import type { Environment, Mode } from '../core/environment.ts'
import type { Keyring } from '../core/keyring.ts'
import type { Logger } from '../core/logger.ts'
import type { SudoDb } from '../model/db.ts'
import type { Cache } from '../storage/cache.ts'
import type { Uploads } from '../storage/shelf.ts'

/** What an app offers to code that runs in it, during a request (`ctx.app`) or outside one. */
export interface AppServices {
  readonly mode: Mode
  /** The application's folder, as an absolute path. */
  readonly root: string
  /** The process's variables, on top of those in `.env`. */
  readonly env: Environment
  /** The address that visitors use, with any path, if it is configured. */
  readonly publicUrl: string | undefined
  /** The path of `publicUrl`, like `/shop`, or else empty. Pages and redirects get it by themselves; JSON does not. */
  readonly basePath: string
  readonly clock: Clock
  readonly logger: Logger
  readonly keyring: Keyring
  /** Queries that pass every policy, and act for nobody. */
  readonly db: SudoDb
  readonly uploads: Uploads
  /** The cache that all visitors share. */
  readonly cache: Cache
  readonly jobs: Jobs
}

/** A job that has had its last attempt. */
export interface FailedJob {
  readonly id: string
  readonly name: string
  /** The start of its payload, without the secret fields. */
  readonly label: string
  readonly attempts: number
  readonly error: string
  readonly failedAt: Date
}

/** An app's queue. */
export interface Jobs {
  /** Fires the schedules and runs the jobs that are due, until none is. Gives the number of runs. */
  runDue(): Promise<number>
  /** Works jobs in this process until the app closes. */
  work(options?: {
    readonly concurrency?: number | undefined
    readonly only?: readonly string[] | undefined
  }): Promise<void>
  counts(): Promise<Readonly<Record<'waiting' | 'running' | 'failed', number>>>
  /** The latest first. `limit` is 100 unless given. */
  failed(options?: { readonly limit?: number | undefined }): Promise<FailedJob[]>
  /** Gives a failed job a new set of attempts. False if there is no such failed job. */
  retry(id: string): Promise<boolean>
  /** Removes a job that waits or has failed. False if there is no such job. */
  discard(id: string): Promise<boolean>
}
