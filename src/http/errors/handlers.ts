import type { Awaitable } from '../../core/awaitable.ts'
import { RawHtml, ViewNode } from '../../view/node.ts'
import type { Context } from '../context.ts'
import { htmlReply } from '../replies/html.ts'
import { fromResponse, Reply } from '../replies/reply.ts'
import type { RequestContext } from '../request-context.ts'
import { statusOf } from './describe.ts'

/**
 * Sees what a request threw. It returns a reply or a view to answer, throws to put another error in its place, or
 * returns nothing to pass it on. For the `errorHandlers` of an app or a module.
 */
export type ErrorHandler = (error: unknown, ctx: Context) => Awaitable<unknown>

/** The errors are the first one and those that handlers threw, the latest first. */
export async function runErrorHandlers(ctx: RequestContext, thrown: unknown): Promise<[Reply | undefined, unknown[]]> {
  const errors = [thrown]
  for (const handler of ctx.site.errorHandlers) {
    const [error] = errors
    try {
      const answer = await handler(error, ctx)
      if (answer instanceof Reply) return [answer, errors]
      if (answer instanceof Response) return [fromResponse(answer), errors]
      if (answer instanceof ViewNode || answer instanceof RawHtml)
        return [await htmlReply(ctx, answer, { status: statusOf(error) }), errors]
    } catch (next) {
      if (next !== error) errors.unshift(next)
    }
  }
  return [undefined, errors]
}
