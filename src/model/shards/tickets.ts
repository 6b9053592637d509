import { PurlinError } from '../../core/errors.ts'
import type { Logger } from '../../core/logger.ts'
import type { Cluster } from '../../sql/cluster.ts'
import type { Connection } from '../../sql/connection.ts'
import { DatabaseError, hasCode } from '../../sql/database-error.ts'
import { sql } from '../../sql/sql.ts'
import type { Database } from '../database.ts'
import type { Column } from '../schema/column.ts'
import type { Table } from '../schema/table.ts'
import { TicketCounter } from './models.ts'

const IDS_PER_TRIP = 100
/** How long a ticket server that failed is asked last. */
const PENALTY_MS = 30_000

/** Ids that this process may give out: every other number, from `next` to before `end`. */
interface Block {
  next: number
  readonly end: number
}

/** Gives out ids that no shard has. One server counts the odd numbers and one the even, so either alone will do. */
export class Tickets {
  readonly #database: Database
  readonly #servers: Cluster
  readonly #logger: Logger
  readonly #blocks = new Map<Table, Block>()
  readonly #trips = new Map<Table, Promise<unknown>>()
  readonly #failedAt = new Map<Connection, number>()
  #turn = 0

  constructor(database: Database, servers: Cluster, logger: Logger) {
    this.#database = database
    this.#servers = servers
    this.#logger = logger
  }

  /** Without a ticket server there is only one shard, which counts for itself. */
  get areInUse(): boolean {
    return this.#servers.members.length > 0
  }

  async take(table: Table, count: number): Promise<number[]> {
    const ids: number[] = []
    for (;;) {
      const block = this.#blocks.get(table)
      for (; block && block.next < block.end && ids.length < count; block.next += 2) ids.push(block.next)
      if (ids.length === count) return ids
      if (!this.#trips.has(table)) {
        // Outside, since a rollback must not hand back ids that other writes have taken from the same block.
        const trip = this.#database.connections.transactions.outside(() => this.#refill(table, count - ids.length))
        this.#trips.set(
          table,
          trip.finally(() => this.#trips.delete(table)),
        )
      }
      await this.#trips.get(table)
    }
  }

  async #refill(table: Table, needed: number): Promise<void> {
    const { members } = this.#servers
    const isSuspect = (server: Connection): number =>
      Number(performance.now() - (this.#failedAt.get(server) ?? Number.NEGATIVE_INFINITY) < PENALTY_MS)
    const inTurn = this.#turn++ % 2 === 0 ? members : members.toReversed()
    let failure: unknown
    for (const member of inTurn.toSorted((one, other) => isSuspect(one) - isSuspect(other))) {
      try {
        const reserve = () => this.#reserve(member, table, 2 * Math.max(needed, IDS_PER_TRIP))
        this.#blocks.set(table, await this.#servers.within({ member, mayWrite: true }, reserve))
        return
      } catch (err) {
        if (!(err instanceof DatabaseError)) throw err
        if (!isSuspect(member))
          this.#logger.warn({ err, connection: member.settings.name }, 'A ticket server gave no ids.')
        this.#failedAt.set(member, performance.now())
        failure = err
      }
    }
    throw failure
  }

  async #reserve({ settings }: Connection, table: Table, span: number): Promise<Block> {
    const counters = this.#database.sudo()(TicketCounter)
    const remainder = Number(settings.tickets === 'odd')
    if (!(await counters.find(table.name))) {
      const first = (await this.#highestId(table)) + 1
      await counters
        .create({ model: table.name, next: first % 2 === remainder ? first : first + 1 })
        .catch((error) => hasCode(error, 'unique_violation') || Promise.reject(error))
    }
    const { next: end } = await counters.update(table.name, { next: { increment: span } })
    if (end % 2 === remainder) return { next: end - span, end }
    throw new PurlinError(
      'invalid_connection',
      `The ticket server "${settings.name}" did not give ${settings.tickets} ids before.`,
      {
        fix: 'Put its option "tickets" back, or two servers would give the same ids.',
      },
    )
  }

  /** On pools of its own, because every connection of the usual ones may be held by a write that waits for this. */
  async #highestId(table: Table): Promise<number> {
    const shards = table.connection as Cluster
    const query = sql`select max(${sql.raw((table.key[0] as Column).quoted)}) from ${table.quoted}`
    let highest = 0
    for (const member of shards.members) {
      const twin = shards.twinOf(member)
      const { rows } = await twin.read(query).finally(() => twin.close())
      highest = Math.max(highest, Number(rows[0]?.[0] ?? 0))
    }
    return highest
  }
}
