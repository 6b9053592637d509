import type { Awaitable } from '../../core/awaitable.ts'
import type { AppServices } from '../../work/app-services.ts'

/** One session, as a store keeps it. */
export interface SessionRecord {
  /** The session's values, as JSON. */
  readonly data: string
  readonly createdAt: Date
  /** The store may forget the session after this moment. */
  readonly expiresAt: Date
}

/** Where sessions are kept. A token is what the visitor's cookie holds, and only the store knows what it means. */
export interface SessionStore {
  /** The token comes straight from the visitor, and may be anything. */
  load(token: string, app: AppServices): Awaitable<SessionRecord | undefined>
  /** Stores a new session, and gives its token. */
  create(record: SessionRecord, app: AppServices): Awaitable<string>
  /** Gives the token to use from now on. If the session is gone, it must stay gone, and the result is undefined. */
  update(token: string, changes: SessionChanges, app: AppServices): Awaitable<string | undefined>
  /** Says whether the session was still there. */
  destroy(token: string, app: AppServices): Awaitable<boolean>
}

/** `data` is absent when a request only read the session, so that it cannot undo what another wrote meanwhile. */
export interface SessionChanges {
  readonly expiresAt: Date
  readonly data?: string
}
