import type { Claim, Demand, JobBroker, JobSource } from './store.ts'
import type { JobTable } from './table.ts'

const MOST_AT_ONCE = 50

/** A database that was restored gives out its ids again, so an id alone could be taken for a job that the broker has. */
export function brokeredId(rowId: string, dueAt: Date): string {
  return `${rowId}@${dueAt.getTime().toString(36)}`
}

export function rowIdOf(id: string): string {
  return id.replace(/@\w+$/, '')
}

/** A broker cannot join a transaction, so a job is stored in the table with it, and a worker passes it on from there. */
export class Outbox implements JobSource {
  readonly #table: JobTable
  readonly #broker: JobBroker

  constructor(table: JobTable, broker: JobBroker) {
    this.#table = table
    this.#broker = broker
  }

  async *claims({ jobs }: Demand): AsyncIterable<Claim | undefined> {
    if (!(await this.#broker.isReachable())) return
    for (const row of await this.#table.unclaimed([...jobs.keys()], MOST_AT_ONCE)) {
      await this.#table.handOver(row, (id, job) => this.#broker.add(brokeredId(id, row.dueAt), job, row.attempts))
      yield undefined
    }
  }
}
