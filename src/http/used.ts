import type { Awaitable } from '../core/awaitable.ts'
import type { Actor } from '../model/actor.ts'
import type { Db } from '../model/db.ts'
import type { Cache } from '../storage/cache.ts'
import type { RequestBody } from './body.ts'
import type { RequestCookies } from './cookies.ts'
import type { FlashMessages } from './flash.ts'
import type { RequestSession } from './session/session.ts'
import type { VisitorLocale } from './visitor-locale.ts'

/** The parts of a request that are made at first use. Sending the reply looks at which of them were. */
export interface Used {
  aroundDeferred?: <T>(work: () => T) => T
  body?: RequestBody
  cache?: Cache
  cookies?: RequestCookies
  db?: Db
  deferred?: (() => unknown)[]
  flashes?: FlashMessages
  headers?: Record<string, string>
  id?: string
  locale?: VisitorLocale
  nonce?: string
  searchParams?: URLSearchParams
  session?: Promise<RequestSession>
  user?: Actor | null
  visitor?: Awaitable<Actor | null>
}
