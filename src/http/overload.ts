import type { IncomingMessage } from 'node:http'
import type { Awaitable } from '../core/awaitable.ts'
import type { Logger } from '../core/logger.ts'
import { ViewNode } from '../view/node.ts'
import { ErrorPage } from './errors/error-page.tsx'
import { problemReply } from './errors/error-reply.ts'
import { htmlReply } from './replies/html.ts'
import type { Reply } from './replies/reply.ts'
import type { RequestContext } from './request-context.ts'

export interface LoadLimits {
  /** How many requests may be waiting for their replies at once. */
  readonly maxRequests: number
  /** Seconds for which the process may be too busy to look at new requests. */
  readonly maxDelay: number | null
}

const PULSE_MS = 20
const WARNING_GAP_MS = 10_000
const RETRY_SECONDS = '2'

/** Tells when a process has more work than it should take. A reply that needs no waiting is never counted. */
export class Load {
  readonly #limits: LoadLimits
  readonly #app: { readonly logger: Logger }
  /** Those waiting for their own senders do not count, or a few slow uploads could shut everybody else out. */
  readonly #uploading = new Set<IncomingMessage>()
  #waiting = 0
  #pulse: NodeJS.Timeout | undefined
  #lastPulse = 0
  #refused = 0
  #lastWarning = -Infinity

  constructor(limits: LoadLimits, app: { readonly logger: Logger }) {
    this.#limits = limits
    this.#app = app
  }

  start(): void {
    if (this.#limits.maxDelay === null) return
    const beat = (): void => {
      this.#lastPulse = performance.now()
    }
    beat()
    this.#pulse = setInterval(beat, PULSE_MS).unref()
  }

  stop(): void {
    clearInterval(this.#pulse)
  }

  enter(request: IncomingMessage): void {
    this.#waiting++
    if (request.method !== 'GET' && request.method !== 'HEAD') this.#uploading.add(request)
  }

  leave(request: IncomingMessage): void {
    this.#waiting--
    if (this.#uploading.size > 0) this.#uploading.delete(request)
  }

  admits(): boolean {
    if (this.#waiting >= this.#limits.maxRequests && this.#isFull()) return this.#refuse('maxRequests')
    if (this.#pulse && this.#isBehind()) return this.#refuse('maxDelay')
    return true
  }

  #isFull(): boolean {
    for (const request of this.#uploading) if (request.complete !== false) this.#uploading.delete(request)
    return this.#waiting - this.#uploading.size >= this.#limits.maxRequests
  }

  /** Timers run only between two rounds of requests, so the last pulse says how long this round has been going. */
  #isBehind(): boolean {
    return performance.now() - this.#lastPulse - PULSE_MS > (this.#limits.maxDelay as number) * 1000
  }

  #refuse(limit: keyof LoadLimits): false {
    this.#refused++
    if (performance.now() - this.#lastWarning < WARNING_GAP_MS) return false
    this.#lastWarning = performance.now()
    const details = { limit: `overload.${limit}`, refusedSinceStart: this.#refused }
    this.#app.logger.warn(details, 'The app is overloaded, and answers some requests with 503.')
    return false
  }
}

/** With none of the app's filters or components, since any of them may be what the others are waiting for. */
export function overloadedReply(ctx: RequestContext): Awaitable<Reply> {
  const description = {
    status: 503,
    code: 'overloaded',
    title: ctx.t('Service unavailable'),
    detail: ctx.t('The site is too busy, so this request was not carried out. Please try again in a moment.'),
    problems: [],
    reasons: [],
    requestId: undefined,
  }
  ctx.setHeader('retry-after', RETRY_SECONDS)
  ctx.setHeader('cache-control', 'no-store')
  if (ctx.wantsJson) return problemReply(description)
  const page = new ViewNode(ErrorPage, description)
  return htmlReply(ctx, page, { status: 503, layout: false }, { heads: [], banners: [] })
}
