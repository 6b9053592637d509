import type { Awaitable } from '../core/awaitable.ts'
import type { Visits } from '../sql/visits.ts'
import type { Reply } from './replies/reply.ts'
import type { RequestContext } from './request-context.ts'

const COOKIE = 'purlin_wrote'
const HAS_COOKIE = new RegExp(`(?:^|;)\\s*${COOKIE}=`)
const READING_METHODS = ['GET', 'HEAD', 'OPTIONS']

/**
 * Answers a request so that no replica hides the visitor's own writes. A cookie keeps them on the primary for as long
 * as a replica in use may lag. The browser times it, so the servers need share neither state nor a clock.
 */
export function seeingOwnWrites(ctx: RequestContext, visits: Visits, answer: () => Awaitable<Reply>): Promise<Reply> {
  const { cookie = '', authorization } = ctx.headers
  const onlyReads = READING_METHODS.includes(ctx.method)
  // A client with a token may keep no cookies. Asking `ctx.cookies` would make every reply a private one.
  const mayUseReplicas = onlyReads && authorization === undefined && !HAS_COOKIE.test(cookie)
  const visit = { mayUseReplicas, hasWritten: !onlyReads }
  return visits.during(visit, async () => {
    try {
      return await answer()
    } finally {
      if (visit.hasWritten) ctx.cookies.set(COOKIE, '1', { maxAge: visits.lag / 1000 })
    }
  })
}
