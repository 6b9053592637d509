import type { RequestContext } from '../request-context.ts'
import type { SessionRecord, SessionStore } from './store.ts'

const EMPTY = '{}'
/** A session that is only read has its expiry moved at most this often. */
const RENEWAL_MS = 60_000

export interface SessionSettings {
  /** Default: Redis with `REDIS_URL`, and else `databaseSessions()`. */
  readonly store: SessionStore
  /** The cookie's name. Default: `purlin_session`. */
  readonly cookie: string
  /** Seconds without use after which a session ends. Default: one day. */
  readonly idleTimeout: number
  /** Seconds after which a session ends however much it is used. Default: 30 days. */
  readonly maxAge: number
}

/** Values that stay with one browser from request to request. They must survive `JSON.stringify`. */
export interface Session {
  get<T = unknown>(key: string): T | undefined
  set(key: string, value: unknown): void
  delete(key: string): void
  /** Moves the values to a new session, and ends the old one. Call it when the visitor's rights change. */
  regenerate(): Promise<void>
  /** Ends the session at once. A later `set` starts a new one. */
  destroy(): Promise<void>
}

type Stored = SessionRecord & { readonly token: string }

export class RequestSession implements Session {
  readonly #ctx: RequestContext
  readonly #settings: SessionSettings
  readonly #values: Map<string, unknown>
  #stored: Stored | undefined
  #createdAt: Date

  static async open(ctx: RequestContext, settings: SessionSettings): Promise<RequestSession> {
    const token = ctx.cookies.get(settings.cookie)
    const record = token ? await settings.store.load(token, ctx.app) : undefined
    const now = ctx.app.clock.now().getTime()
    const isLive =
      record && now < record.expiresAt.getTime() && now < record.createdAt.getTime() + settings.maxAge * 1000
    return new RequestSession(ctx, settings, token && isLive ? { ...record, token } : undefined)
  }

  private constructor(ctx: RequestContext, settings: SessionSettings, stored: Stored | undefined) {
    this.#ctx = ctx
    this.#settings = settings
    this.#stored = stored
    this.#values = new Map(Object.entries(JSON.parse(stored?.data ?? EMPTY)))
    this.#createdAt = stored?.createdAt ?? ctx.app.clock.now()
  }

  get<T>(key: string): T | undefined {
    return this.#values.get(key) as T | undefined
  }

  set(key: string, value: unknown): void {
    this.#values.set(key, value)
  }

  delete(key: string): void {
    this.#values.delete(key)
  }

  toJSON(): Record<string, unknown> {
    return Object.fromEntries(this.#values)
  }

  async regenerate(): Promise<void> {
    // If another request has ended the session, its values must not live on under a new id.
    if (this.#stored && !(await this.#end(this.#stored))) this.#values.clear()
    this.#createdAt = this.#ctx.app.clock.now()
  }

  async destroy(): Promise<void> {
    if (this.#stored) await this.#end(this.#stored)
    const ended = new Map(this.#values)
    this.#ctx.defer(() => this.#ctx.site.sessionEnded(ended))
    this.#values.clear()
    this.#createdAt = this.#ctx.app.clock.now()
  }

  /** Writes what changed. Comparing the JSON also catches a value that was changed in place. */
  async save(): Promise<void> {
    const { store, cookie, idleTimeout, maxAge } = this.#settings
    const { app, cookies } = this.#ctx
    const now = app.clock.now().getTime()
    const lastMoment = this.#createdAt.getTime() + maxAge * 1000
    const expiresAt = new Date(Math.min(now + idleTimeout * 1000, lastMoment))
    const data = JSON.stringify(this)
    const stored = this.#stored

    let token: string | undefined
    if (!stored) {
      if (data !== EMPTY) token = await store.create({ data, createdAt: this.#createdAt, expiresAt }, app)
    } else if (data !== stored.data) {
      token = await store.update(stored.token, { data, expiresAt }, app)
    } else if (expiresAt.getTime() - stored.expiresAt.getTime() >= Math.min(RENEWAL_MS, idleTimeout * 100)) {
      token = await store.update(stored.token, { expiresAt }, app)
    }
    if (token && token !== stored?.token) cookies.set(cookie, token, { maxAge: (lastMoment - now) / 1000 })
  }

  async #end({ token }: Stored): Promise<boolean> {
    this.#stored = undefined
    this.#ctx.cookies.delete(this.#settings.cookie)
    return this.#settings.store.destroy(token, this.#ctx.app)
  }
}
