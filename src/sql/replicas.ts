import type { Logger } from '../core/logger.ts'
import type { Connection } from './connection.ts'
import { DatabaseError, hasCode } from './database-error.ts'
import type { Replication } from './dialect.ts'
import type { Result } from './driver.ts'
import type { Sql } from './sql.ts'

const LONGEST_PROBE_INTERVAL = 1000

/** How far the primary's log had got. Whatever was committed before `at` lies at or before `position`. */
interface Sample {
  readonly at: number
  readonly position: bigint
}

interface Replica {
  readonly connection: Connection
  /** It has all that was committed before this time. */
  completeAt: number
  isProbed: boolean
  isFailing: boolean
}

/** One connection's read replicas. Only one that is known to have every write older than `replicaLag` is used. */
export class Replicas {
  readonly #primary: Connection
  readonly #replication: Replication
  readonly #replicas: readonly Replica[]
  readonly #logger: Logger
  readonly #lag: number
  #samples: Sample[] = []
  #nextProbeAt = 0
  #turn = 0
  #isClosed = false

  constructor(primary: Connection, replication: Replication, replicas: readonly Connection[], logger: Logger) {
    this.#primary = primary
    this.#replication = replication
    this.#replicas = replicas.map((connection) => ({
      connection,
      completeAt: Number.NEGATIVE_INFINITY,
      isProbed: false,
      isFailing: false,
    }))
    this.#logger = logger
    this.#lag = primary.settings.replicaLagMs
  }

  /** Reads from a replica, or from the primary if none is fit or it fails. */
  async read(query: Sql): Promise<Result> {
    const replica = this.#choose()
    try {
      if (replica) return await replica.connection.read(query)
    } catch (error) {
      this.#giveUp(replica as Replica, error)
    }
    return this.#primary.read(query)
  }

  /** Once a replica has given rows, its failure is the stream's. */
  async *stream(query: Sql, size: number): AsyncGenerator<Result> {
    const replica = this.#choose()
    let hasBegun = false
    try {
      for await (const batch of replica?.connection.stream(query, size) ?? []) {
        hasBegun = true
        yield batch
      }
      if (replica) return
    } catch (error) {
      if (hasBegun) throw error
      this.#giveUp(replica as Replica, error)
    }
    yield* this.#primary.stream(query, size)
  }

  async close(): Promise<void> {
    this.#isClosed = true
    await Promise.all(this.#replicas.map(({ connection }) => connection.close()))
  }

  /** Never waits: what a probe finds serves the reads after this one. */
  #choose(): Replica | undefined {
    const now = performance.now()
    if (now >= this.#nextProbeAt) void this.#probe(now)
    const fit = this.#replicas.filter(({ completeAt }) => now - completeAt < this.#lag)
    return fit[this.#turn++ % fit.length]
  }

  async #probe(at: number): Promise<void> {
    this.#nextProbeAt = Number.POSITIVE_INFINITY
    // If the primary is down, the queries that go there say so.
    const position = await this.#positionOf(this.#primary, this.#replication.written).catch(() => undefined)
    this.#nextProbeAt = at + Math.min(this.#lag / 4, LONGEST_PROBE_INTERVAL)
    this.#samples = this.#samples.filter((sample) => at - sample.at < this.#lag)
    if (position !== undefined) this.#samples.push({ at, position })
    for (const replica of this.#replicas) if (!replica.isProbed) void this.#measure(replica)
  }

  async #measure(replica: Replica): Promise<void> {
    replica.isProbed = true
    try {
      const replayed = await this.#positionOf(replica.connection, this.#replication.replayed)
      if (replayed === undefined) throw new Error('This server does not say that it replicates another.')
      const reached = this.#samples.findLast(({ position }) => position <= replayed)
      if (reached) replica.completeAt = reached.at
      replica.isFailing = false
    } catch (error) {
      this.#setAside(replica, error)
    } finally {
      replica.isProbed = false
    }
  }

  async #positionOf(connection: Connection, query: Sql): Promise<bigint | undefined> {
    const text = (await connection.read(query)).rows[0]?.[0]
    return text === null || text === undefined ? undefined : this.#replication.position(String(text))
  }

  /** A replica may also refuse a sound query, when it lacks a new column or must replay what the query reads. */
  #giveUp(replica: Replica, error: unknown): void {
    if (!(error instanceof DatabaseError)) throw error
    if (hasCode(error, 'connection_failed', 'connection_lost')) this.#setAside(replica, error)
  }

  #setAside(replica: Replica, err: unknown): void {
    if (!replica.isFailing && !this.#isClosed)
      this.#logger.warn({ err, connection: replica.connection.name }, 'A replica cannot be used.')
    replica.isFailing = true
    replica.completeAt = Number.NEGATIVE_INFINITY
  }
}
