import { STATUS_CODES } from 'node:http'
import { inspect } from 'node:util'
import { Invalid, type Problem, PurlinError } from '../../core/errors.ts'
import { inEnglish, type Message, message } from '../../core/message.ts'
import type { Context } from '../context.ts'

/** What a visitor may be told about an error, in their language. */
export interface ErrorPageProps {
  readonly status: number
  /** The error's stable code, or `internal_error`. */
  readonly code: string
  readonly title: string
  readonly detail: string
  /** What was wrong with the input, field by field. */
  readonly problems: readonly { readonly field: string | undefined; readonly detail: string }[]
  /** In development: why access was refused. */
  readonly reasons: readonly string[]
  /** For a fault of the server: finds the error in the log. */
  readonly requestId: string | undefined
  /** During maintenance: where an administrator can sign in. */
  readonly signInUrl?: string | undefined
}

/** A query string that does not fit the route's fields. */
export class BadQuery extends PurlinError<'invalid_address'> {
  readonly problems: readonly Problem[]

  constructor(problems: readonly Problem[]) {
    super('invalid_address', 'Part of this address is not valid.', { status: 400 })
    this.problems = problems
  }
}

const TITLES: Readonly<Record<number, Message>> = {
  400: message('Bad request'),
  401: message('Sign-in needed'),
  403: message('Not allowed'),
  404: message('Page not found'),
  405: message('Method not allowed'),
  409: message('Conflict'),
  413: message('Request too large'),
  415: message('Unsupported format'),
  422: message('Input not valid'),
  429: message('Too many requests'),
  500: message('Something went wrong'),
  503: message('Service unavailable'),
}

export function statusOf(error: unknown): number {
  return error instanceof PurlinError ? error.status : 500
}

export function describeError(ctx: Context, error: unknown, status = statusOf(error)): ErrorPageProps {
  const isServerFault = status >= 500
  const problems = error instanceof Invalid || error instanceof BadQuery ? error.problems : []
  return {
    status,
    // The code of a 503 tells a client whether its write is safe to send again.
    code: error instanceof PurlinError && (!isServerFault || status === 503) ? error.code : 'internal_error',
    title: ctx.t(TITLES[status] ?? STATUS_CODES[status] ?? message('Error')),
    detail: detailOf(ctx, error, isServerFault),
    problems: problems.map((problem) => ({ field: problem.field, detail: ctx.t(problem.message) })),
    reasons: [],
    requestId: isServerFault ? ctx.id : undefined,
  }
}

function detailOf(ctx: Context, error: unknown, isServerFault: boolean): string {
  if (error instanceof Invalid) return ctx.t('Some of the values are not valid.')
  if (ctx.app.mode === 'production') {
    if (isServerFault) return ctx.t('The fault is ours, and it has been recorded. Please try again in a moment.')
    // An error with a cause may be quoting it, and a database's own words are not for visitors.
    if (error instanceof Error && error.cause !== undefined) return ctx.t('The request could not be carried out.')
  }
  const brief = error instanceof PurlinError ? error.brief : undefined
  if (brief && ctx.t(brief) !== inEnglish(brief)) return ctx.t(brief)
  return error instanceof Error ? ctx.t(error.message) : inspect(error)
}
