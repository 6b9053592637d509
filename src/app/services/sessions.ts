import { randomToken } from '../../core/random.ts'
import type { RequestContext } from '../../http/request-context.ts'
import type { Host } from '../../work/host.ts'
import { Instances } from './instances.ts'

const KEY = 'purlin.services'
const MOST_SESSIONS = 10_000
const SWEEP_MS = 60_000

interface Kept {
  readonly instances: Instances
  readonly expiresAt: number
  /** The requests that are using it. */
  readonly users: Set<object>
}

/** The services of each session. They are live objects, so they stay in this process. */
export class SessionInstances {
  readonly #host: Host
  /** The least recently used first. */
  readonly #kept = new Map<string, Kept>()
  #sweeper: NodeJS.Timeout | undefined

  constructor(host: Host) {
    this.#host = host
  }

  async of(ctx: RequestContext): Promise<Instances> {
    const session = await ctx.session()
    const id = session.get<string>(KEY) ?? randomToken(16)
    session.set(KEY, id)
    this.#sweep()
    const { instances = new Instances('session'), users = new Set<object>() } = this.#kept.get(id) ?? {}
    const expiresAt = this.#host.app.clock.now().getTime() + ctx.site.sessions.idleTimeout * 1000
    this.#kept.delete(id)
    this.#kept.set(id, { instances, users, expiresAt })
    if (!users.has(ctx)) ctx.defer(() => users.delete(ctx))
    users.add(ctx)
    this.#sweeper ??= setInterval(() => this.#sweep(), SWEEP_MS).unref()
    return instances
  }

  /** A session with these values has been destroyed. */
  end(values: ReadonlyMap<string, unknown>): void {
    const id = String(values.get(KEY))
    const kept = this.#kept.get(id)
    if (kept) this.#drop(id, kept)
  }

  close(): void {
    clearInterval(this.#sweeper)
    for (const [id, kept] of this.#kept) this.#drop(id, kept)
  }

  #sweep(): void {
    const now = this.#host.app.clock.now().getTime()
    for (const [id, kept] of this.#kept) {
      if (kept.expiresAt > now && this.#kept.size < MOST_SESSIONS) return
      if (kept.users.size === 0) this.#drop(id, kept)
    }
  }

  #drop(id: string, { instances }: Kept): void {
    this.#kept.delete(id)
    this.#host.track(instances.dispose(this.#host.app.logger))
  }
}
