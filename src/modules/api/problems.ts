import { Invalid } from '../../core/errors.ts'
import { message } from '../../core/message.ts'
import type { Context } from '../../http/context.ts'
import type { Filter } from '../../http/filter.ts'
import { perRequest } from '../../http/per-request.ts'
import { hasCode } from '../../sql/database-error.ts'

/** Members to add to the problem, if the request ends in one. */
export const details = perRequest((): { errors?: unknown; operation?: number } => ({}))

/** A broken constraint, by field as any other refused value is. */
export function byField(ctx: Context, error: unknown): unknown {
  if (!hasCode(error, 'unique_violation', 'foreign_key_violation', 'not_null_violation') || error.fields.length === 0)
    return error
  if (error.code === 'unique_violation') {
    details.get(ctx).errors = error.fields.map((field) => ({ field, detail: ctx.t('This is already taken.') }))
    return error
  }
  // A ref that stops a delete has no columns here: it is another row's.
  if (error.columns.length === 0) return error
  const problem =
    error.code === 'not_null_violation' ? message('This field is required.') : message('There is no such row.')
  return new Invalid(error.fields.map((field) => ({ field, message: problem })))
}

/** What every answer of the API needs on its way out. */
export const finishReply: Filter = {
  after(ctx, reply) {
    reply.headers['cache-control'] ??= 'private, no-cache'
    if (typeof reply.body !== 'string' || !reply.headers['content-type']?.includes('problem+json')) return
    const problem = { ...JSON.parse(reply.body), ...details.get(ctx) }
    reply.body = JSON.stringify(problem)
    if (reply.status === 401 && problem.code === 'forbidden') reply.header('www-authenticate', 'Bearer')
  },
}
