import { randomToken } from '../core/random.ts'
import type { Query } from '../model/query/query.ts'
import type { NewRow, Row } from '../model/row-types.ts'
import type { Place } from '../model/shards/places.ts'
import { MAIN_CONNECTION } from '../sql/connections.ts'
import type { AppServices, FailedJob } from '../work/app-services.ts'
import type { StoredJob } from './models.ts'
import { type Claim, type Demand, DIED_ON_LAST_ATTEMPT, type JobStore, type QueuedJob } from './store.ts'

/** More than a worker has room for, since others take some of the same rows first. */
const SPARE_CANDIDATES = 10

type Stored = typeof StoredJob
type JobRow = Row<Stored, 'sudo'>

/** The jobs on one connection. Every change of state is one statement that names the state which it expects. */
export class JobTable implements JobStore {
  readonly connection: string
  readonly #app: AppServices
  readonly #place: Place
  readonly #rows: Query<Stored, JobRow, 'sudo'>

  constructor(app: AppServices, place: Place, model: Stored) {
    this.connection = place.name
    this.#place = place
    this.#app = app
    this.#rows = place.rows(model)
  }

  async add(job: NewRow<Stored, 'sudo'>): Promise<string> {
    return this.#idOf(await this.#rows.create(job))
  }

  async *claims({ jobs, lease, room }: Demand): AsyncIterable<Claim | undefined> {
    for (const row of await this.#due([...jobs.keys()], room() + SPARE_CANDIDATES)) {
      if (room() <= 0) return
      const isSpent = row.state === 'overdue' && row.attempts >= (jobs.get(row.name)?.attempts ?? 0)
      if (row.state === 'running') await this.#markOverdue(row, lease / 2)
      if (isSpent) await this.#abandon(row)
      yield row.state === 'running' || isSpent ? undefined : await this.#claim(row, lease)
    }
  }

  /** The jobs that wait, due or not, and those whose worker has died. The earliest queued first. */
  unclaimed(names: readonly string[], limit: number): Promise<JobRow[]> {
    return this.#rows
      .where({
        name: { in: names },
        OR: [{ state: 'waiting' }, { state: { in: ['running', 'overdue'] }, dueAt: { lte: this.#in(0) } }],
      })
      .orderBy('id')
      .limit(limit)
      .all()
  }

  /** Removes a job if `receive` succeeds. The row is locked meanwhile, so that only one process passes it on. */
  async handOver(row: JobRow, receive: (id: string, job: QueuedJob) => Promise<void>): Promise<void> {
    const { name, label, actorId, site, dueAt } = row
    const stored = await this.#unchanged(row).select('payload').first()
    if (!stored) return
    const move = async (): Promise<void> => {
      if ((await this.#unchanged(row).deleteMany()) === 0) return
      await receive(this.#idOf(row), { name, label, actorId, site, dueAt, payload: stored.payload })
    }
    await this.#place.transaction(move)
  }

  /** The longest due first. */
  #due(names: readonly string[], limit: number): Promise<JobRow[]> {
    return this.#rows
      .where({ state: { in: ['waiting', 'running', 'overdue'] }, dueAt: { lte: this.#in(0) }, name: { in: names } })
      .orderBy('dueAt')
      .limit(limit)
      .all()
  }

  /**
   * A lapsed lease may only mean that the database was down or locked, so its worker gets a while longer. That while
   * starts inside the transaction, when SQLite is known to take writes again.
   */
  async #markOverdue(row: JobRow, grace: number): Promise<void> {
    await this.#place.transaction(() => this.#unchanged(row).updateMany({ state: 'overdue', dueAt: this.#in(grace) }))
  }

  async #abandon(row: JobRow): Promise<void> {
    const error = DIED_ON_LAST_ATTEMPT
    const changed = await this.#unchanged(row).updateMany({ state: 'failed', dueAt: this.#in(0), lease: null, error })
    if (changed === 1) this.#app.logger.error({ category: 'jobs', job: row.name, label: row.label }, error)
  }

  async #claim(row: JobRow, seconds: number): Promise<Claim | undefined> {
    const lease = randomToken(16)
    const attempts = row.attempts + 1
    const taken = await this.#unchanged(row).updateMany({ state: 'running', dueAt: this.#in(seconds), lease, attempts })
    if (taken === 0) return undefined
    const own = this.#rows.where({ id: row.id, lease })
    return {
      id: this.#idOf(row),
      row: { ...row, attempts },
      payload: async () => (await own.select('payload').first())?.payload,
      renew: async () => (await own.updateMany({ state: 'running', dueAt: this.#in(seconds) })) === 1,
      succeed: () => own.deleteMany(),
      fail: (error, wait) =>
        own.updateMany({
          state: wait === undefined ? 'failed' : 'waiting',
          dueAt: this.#in(wait ?? 0),
          lease: null,
          error,
        }),
      release: () => own.updateMany({ state: 'waiting', dueAt: this.#in(0), lease: null, attempts: row.attempts }),
    }
  }

  counts(): Promise<{ state: JobRow['state']; count: number }[]> {
    return this.#rows
      .groupBy('state')
      .aggregate({ count: { count: '*' } })
      .all()
  }

  async failed(limit: number): Promise<FailedJob[]> {
    const rows = await this.#rows.where({ state: 'failed' }).orderBy('-dueAt', '-id').limit(limit).all()
    return rows.map((row) => {
      const { name, label, attempts, error, dueAt } = row
      return { id: this.#idOf(row), name, label, attempts, error: error ?? '', failedAt: dueAt }
    })
  }

  async retry(id: number): Promise<boolean> {
    const failed = this.#rows.where({ id, state: 'failed' })
    return (await failed.updateMany({ state: 'waiting', dueAt: this.#in(0), attempts: 0 })) === 1
  }

  async discard(id: number): Promise<boolean> {
    return (await this.#rows.where({ id, state: { in: ['waiting', 'failed'] } }).deleteMany()) === 1
  }

  #unchanged({ id, state, dueAt, attempts }: JobRow): Query<Stored, JobRow, 'sudo'> {
    return this.#rows.where({ id, state, dueAt, attempts })
  }

  #idOf({ id }: JobRow): string {
    return this.connection === MAIN_CONNECTION ? String(id) : `${this.connection}:${id}`
  }

  #in(seconds: number): Date {
    return new Date(this.#app.clock.now().getTime() + seconds * 1000)
  }
}
