import { randomUUID } from 'node:crypto'
import { PurlinError } from '../core/errors.ts'
import { byName, countOption, refuseUnknownOptions } from '../core/options.ts'
import { suggest } from '../core/suggest.ts'
import { mannerOf } from '../model/acting.ts'
import { beside } from '../model/beside.ts'
import { placesOf, transactionPlace } from '../model/shards/places.ts'
import { MAIN_CONNECTION } from '../sql/connections.ts'
import type { FailedJob, Jobs } from '../work/app-services.ts'
import type { HasDb } from '../work/context.ts'
import { callerBehind, originOf } from '../work/host.ts'
import type { AnyJob, EnqueueOptions } from './job.ts'
import type { JobHost } from './job-host.ts'
import { StoredJob } from './models.ts'
import { brokeredId, Outbox, rowIdOf } from './outbox.ts'
import { packPayload } from './payload.ts'
import { Scheduler } from './scheduler.ts'
import type { JobBroker, JobSource, JobStore } from './store.ts'
import { JobTable } from './table.ts'
import { Worker } from './worker.ts'

/** No database keeps a later year. */
const END_OF_TIME = Date.UTC(10_000, 0)

/** An app's jobs, in a table on each connection that it manages, or with a broker that those tables feed. */
export class JobQueue implements Jobs {
  /** Where its workers look for jobs. */
  readonly sources: readonly JobSource[]
  readonly #host: JobHost
  readonly #jobs: ReadonlyMap<string, AnyJob>
  readonly #tables: readonly JobTable[]
  readonly #broker: JobBroker | undefined
  readonly #stores: readonly JobStore[]
  readonly #workers = new Set<Worker>()

  constructor(host: JobHost, jobs: readonly AnyJob[], broker?: JobBroker) {
    const { database, app } = host
    this.#host = host
    this.#jobs = byName('jobs', jobs)
    this.#tables = placesOf(database, app.db).flatMap((place) => {
      const { name, settings } = place.connection
      const model = settings.readOnly ? undefined : beside(database.schema, name, StoredJob)
      return model ? new JobTable(app, place, model) : []
    })
    this.#broker = broker
    this.#stores = broker ? [...this.#tables, broker] : this.#tables
    this.sources = broker ? [...this.#tables.map((table) => new Outbox(table, broker)), broker] : this.#tables
  }

  async enqueue(holder: HasDb, job: AnyJob, given: object, options: EnqueueOptions): Promise<string> {
    refuseUnknownOptions('enqueue()', options, ['delay', 'at', 'as'])
    const { app, database } = this.#host
    const { transactions } = database.connections
    const actor = options.as === undefined ? await callerBehind(holder).actor() : options.as
    const row = {
      name: this.#named(job.name).name,
      ...(await packPayload(job, given, actor ? mannerOf(actor) : undefined, app)),
      actorId: actor?.id ?? null,
      site: originOf(holder)?.siteName ?? null,
      dueAt: dueTime(app.clock.now(), options),
    }
    if (this.#broker && !transactions.current()) {
      const id = brokeredId(randomUUID(), row.dueAt)
      if (await this.#broker.offer(id, row)) {
        this.#wake()
        return id
      }
    }
    const connection = transactionPlace(database) ?? MAIN_CONNECTION
    const table = this.#tables.find((one) => one.connection === connection)
    if (!table) {
      throw new PurlinError('no_job_table', `The connection "${connection}" has no table for the job "${job.name}".`, {
        fix: 'Purlin adds none where it manages no model. Queue the job in db.afterCommit().',
      })
    }
    const id = await table.add(row)
    await transactions.afterCommit(() => this.#wake())
    return this.#broker ? brokeredId(id, row.dueAt) : id
  }

  async runDue(): Promise<number> {
    await this.#host.ready()
    // One at a time, so that they end in the order in which they were queued.
    return new Worker(this.#host, this.sources, [...this.#jobs.values()], 1).drain()
  }

  /** Runs only these jobs until none of them is due. */
  runOnly(jobs: readonly AnyJob[]): Promise<number> {
    return new Worker(this.#host, this.sources, jobs, 1).drain()
  }

  /** Notes the schedules as seen now, so that the next time of each counts. */
  startSchedules(): Promise<void> {
    return new Scheduler(this.#host, [...this.#jobs.values()]).fireDue()
  }

  async work(options: Parameters<Jobs['work']>[0] = {}): Promise<void> {
    refuseUnknownOptions('work()', options, ['concurrency', 'only'])
    await this.#host.ready()
    const { concurrency = this.#host.workerSettings.concurrency, only = [...this.#jobs.keys()] } = options
    const jobs = only.map((name) => this.#named(name))
    const worker = new Worker(this.#host, this.sources, jobs, countOption('concurrency', concurrency))
    this.#workers.add(worker)
    this.#host.database.connections.transactions.outside(() => worker.start())
  }

  async stop(): Promise<void> {
    await Promise.all([...this.#workers].map((worker) => worker.stop()))
  }

  async counts(): ReturnType<Jobs['counts']> {
    const counts = { waiting: 0, running: 0, failed: 0 }
    for (const store of this.#stores)
      for (const { state, count } of await store.counts()) counts[state === 'overdue' ? 'running' : state] += count
    return counts
  }

  async failed({ limit = 100 }: Parameters<Jobs['failed']>[0] = {}): Promise<FailedJob[]> {
    const all = await Promise.all(this.#stores.map((store) => store.failed(limit)))
    return all
      .flat()
      .sort((one, other) => other.failedAt.getTime() - one.failedAt.getTime())
      .slice(0, limit)
  }

  async retry(id: string): Promise<boolean> {
    const isRetried = await this.#withJob(id, 'retry')
    this.#wake()
    return isRetried
  }

  discard(id: string): Promise<boolean> {
    return this.#withJob(id, 'discard')
  }

  async #withJob(id: string, action: 'retry' | 'discard'): Promise<boolean> {
    const [, connection = MAIN_CONNECTION, key] = /^(?:(.+):)?(\d{1,15})$/.exec(rowIdOf(id)) ?? []
    const table = this.#tables.find((one) => one.connection === connection)
    // The table first, since a job may be moving from there to the broker.
    if (table && key !== undefined && (await table[action](Number(key)))) return true
    return this.#broker?.[action](id) ?? false
  }

  #named(name: string): AnyJob {
    const job = this.#jobs.get(name)
    if (job) return job
    throw new PurlinError('unknown_job', `This app does not have the job "${name}".`, {
      fix: `Add it to the jobs of createApp. ${suggest(name, this.#jobs.keys()) ?? ''}`.trim(),
    })
  }

  #wake(): void {
    for (const worker of this.#workers) worker.wake()
  }
}

export function dueTime(now: Date, { delay = 0, at = now }: EnqueueOptions): Date {
  const due = at instanceof Date && typeof delay === 'number' ? at.getTime() + delay * 1000 : Number.NaN
  if (due >= 0 && due < END_OF_TIME && delay >= 0) return new Date(due)
  throw new PurlinError('invalid_job', 'A job was queued for a time that cannot be.', {
    fix: 'Give delay as a number of seconds, or at as a Date.',
  })
}
