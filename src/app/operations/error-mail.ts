import { hostname } from 'node:os'
import { inspect } from 'node:util'
import { PurlinError } from '../../core/errors.ts'
import type { RequestContext } from '../../http/request-context.ts'
import { describeRequest } from '../../http/request-log.ts'
import { compose } from '../../mail/compose.ts'
import { ErrorsConfig } from '../config/built-in.ts'
import type { Runtime } from '../runtime.ts'

const HOUR_MS = 3_600_000
const LONGEST_PART = 20_000
const MOST_KINDS = 1000

/** Where an error was made and which route it ended. Its message may differ each time, so that is left out. */
function kindOf(error: unknown, route: string | undefined): string {
  if (!(error instanceof Error)) return `${route} ${typeof error}`
  const place = /^\s+at .*$/m.exec(error.stack?.replace(error.message, '') ?? '')?.[0]
  // Purlin makes its errors in few places, and an outage should not be reported once for each route.
  return error instanceof PurlinError && error.code.startsWith('connection_')
    ? error.code
    : `${route} ${error.name} ${place}`
}

/** Mails the server's faults. It goes past the queue and counts in memory, so it needs no database. */
export class ErrorMail {
  readonly #runtime: Runtime
  readonly #kinds = new Map<string, { mailedAt: number; heldBack: number }>()
  #sentAt: number[] = []

  constructor(runtime: Runtime) {
    this.#runtime = runtime
  }

  /** The request does not wait for the mail, but closing the app does. */
  report(error: unknown, ctx: RequestContext): void {
    const runtime = this.#runtime
    const { mailTo: to, ...limits } = runtime.configuration.valuesOf(ErrorsConfig, ctx.siteName)
    const heldBack = to.length > 0 ? this.#admit(kindOf(error, ctx.route?.path), limits) : undefined
    if (heldBack === undefined) return
    const send = async () => {
      const content = this.#write(error, ctx, heldBack)
      const headers = { 'Auto-Submitted': 'auto-generated' }
      // As nobody, because asking who the visitor is needs the database.
      const message = await compose({ db: runtime.database.db(null, ctx) }, { to, headers }, () => content, {})
      await runtime.mailTransport.send(
        message,
        message.to.map(({ email }) => email),
      )
    }
    runtime.track(
      runtime.apart(send).catch((err) => ctx.log.error({ category: 'mail', err }, 'An error could not be mailed.')),
    )
  }

  /** How many of its kind were held back before this one, or undefined if it is held back too. */
  #admit(name: string, limits: { mailEvery: number; mailsPerHour: number }): number | undefined {
    const now = this.#runtime.app.clock.now().getTime()
    const kind = this.#kinds.get(name) ?? { mailedAt: -Infinity, heldBack: 0 }
    if (this.#kinds.size >= MOST_KINDS) this.#kinds.clear()
    this.#sentAt = this.#sentAt.filter((at) => now - at < HOUR_MS)
    if (now - kind.mailedAt < limits.mailEvery * 1000 || this.#sentAt.length >= limits.mailsPerHour) {
      this.#kinds.set(name, { ...kind, heldBack: kind.heldBack + 1 })
      return undefined
    }
    this.#sentAt.push(now)
    this.#kinds.set(name, { mailedAt: now, heldBack: 0 })
    return kind.heldBack
  }

  #write(thrown: unknown, ctx: RequestContext, heldBack: number): { subject: string; text: string } {
    const error = this.#runtime.log.masker.value(thrown)
    const { headers, ...request } = describeRequest(ctx)
    const listed = (facts: object) =>
      Object.entries(facts)
        .flatMap(([name, value]) => (value === undefined ? [] : `${name}: ${value}`))
        .join('\n')
    const time = ctx.app.clock.now().toISOString()
    const parts = [
      inspect(error, { depth: 4 }),
      ...(heldBack > 0 ? [`Errors like this one that were not mailed since the last: ${heldBack}`] : []),
      `REQUEST\n${listed({ requestId: ctx.id, time, server: `${hostname()}, process ${process.pid}`, ...request })}`,
      `HEADERS\n${listed(headers as object)}`,
    ]
    const summary = (error instanceof Error ? error.message : inspect(error)).slice(0, 100)
    return {
      subject: `Error in ${ctx.method} ${ctx.route?.path ?? '(no route)'}: ${summary}`,
      text: parts.map((part) => part.slice(0, LONGEST_PART)).join('\n\n'),
    }
  }
}
