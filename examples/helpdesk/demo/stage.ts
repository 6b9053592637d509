import type { Actor, App, Db } from 'purlin'
import type { Handle } from './content.ts'

const HOUR = 3_600_000

/** What the parts of the seed share. */
export class Stage {
  readonly app: App
  readonly users = {} as Record<Handle, Actor>
  readonly #clock: { time: Date }
  readonly #start: number
  readonly #dbs = new Map<Handle, Db>()
  #seed = 7

  constructor(app: App, clock: { time: Date }) {
    this.app = app
    this.#clock = clock
    this.#start = clock.time.getTime()
  }

  /** Puts the clock this many hours back, and gives that moment. */
  hoursAgo(hours: number): Date {
    this.#clock.time = new Date(this.#start - hours * HOUR)
    return this.#clock.time
  }

  dayIn(days: number): string {
    return new Date(this.#start + days * 24 * HOUR).toISOString().slice(0, 10)
  }

  /** It keeps the rights that the user has at its first query. */
  as(handle: Handle): Db {
    const db = this.#dbs.get(handle) ?? this.app.dbAs(this.users[handle])
    this.#dbs.set(handle, db)
    return db
  }

  /** From 0 to 1, and the same for every demo. */
  random(): number {
    this.#seed = (this.#seed * 48_271) % 2_147_483_647
    return this.#seed / 2_147_483_647
  }

  pick<T>(items: readonly T[]): T {
    return items[Math.floor(this.random() * items.length)] as T
  }
}
