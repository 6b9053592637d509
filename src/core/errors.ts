import { inEnglish, type Message, message, pluralMessage } from './message.ts'

export interface ErrorDetails {
  /** What to do about it. It becomes the end of the message. */
  readonly fix?: string | undefined
  /** The HTTP status of a request that ends in this error. Below 500, the visitor may see the message. */
  readonly status?: number
  readonly cause?: unknown
  /** What a visitor is told in another language, where the problem is put together and so is in no catalogue. */
  readonly brief?: Message | undefined
}

export const NOTHING_FOUND = message('Nothing was found at this address.')
export const NOT_ALLOWED = message('You are not allowed to do this.')

/** Every error that Purlin throws. `code` is stable; the wording of `message` is not. */
export class PurlinError<Code extends string = string> extends Error {
  readonly code: Code
  readonly status: number
  declare readonly brief?: Message
  readonly #fix: string | undefined

  constructor(code: Code, problem: string, { fix, status = 500, cause, brief }: ErrorDetails = {}) {
    super(fix ? `${problem} ${fix}` : problem, cause === undefined ? undefined : { cause })
    this.name = new.target.name
    this.code = code
    this.status = status
    if (brief) this.brief = brief
    this.#fix = fix
  }

  /** What to do about it, with which the message ends. */
  get fix(): string | undefined {
    return this.#fix
  }
}

/** The thing does not exist, or the visitor may not know that it does. A 404. */
export class NotFound extends PurlinError<'not_found'> {
  constructor(problem = NOTHING_FOUND.text, brief?: Message) {
    super('not_found', problem, { status: 404, brief })
  }
}

/** The visitor may not do this. A 403, or the sign-in page for a guest. */
export class Forbidden extends PurlinError<'forbidden'> {
  constructor(problem = NOT_ALLOWED.text, brief?: Message) {
    super('forbidden', problem, { status: 403, brief })
  }
}

/** One thing that is wrong with some input. Without a `field`, it concerns the input as a whole. */
export interface Problem {
  readonly field?: string
  readonly message: Message
}

/** Values that break their fields' rules. A 422; a form shows each problem beside its control. */
export class Invalid extends PurlinError<'invalid'> {
  readonly problems: readonly Problem[]

  constructor(problems: readonly Problem[], subject = 'The input') {
    const lines = problems.map(({ field, message }) => (field ? `${field}: ` : '') + inEnglish(message))
    super('invalid', `${subject} is not valid. ${lines.join(' ')}`, { status: 422 })
    this.problems = problems
  }
}

/** The row has changed since the version that the caller read. A 409. */
export class StaleRow extends PurlinError<'stale_row'> {
  constructor(subject: string) {
    super('stale_row', `${subject} was changed by someone else in the meantime.`, {
      status: 409,
      fix: 'Load it again and repeat the change.',
      brief: message('Someone changed this in the meantime. Load it again and repeat the change.'),
    })
  }
}

/** The visitor has to wait. A 429 with Retry-After. */
export class TooManyRequests extends PurlinError<'too_many_requests'> {
  /** In whole seconds. */
  readonly retryAfter: number

  constructor(seconds: number) {
    const retryAfter = Math.max(1, Math.ceil(seconds))
    const brief =
      retryAfter > 90
        ? pluralMessage(
            'Too many attempts. Try again in {n} minute.',
            'Too many attempts. Try again in {n} minutes.',
            Math.ceil(retryAfter / 60),
          )
        : pluralMessage(
            'Too many attempts. Try again in {n} second.',
            'Too many attempts. Try again in {n} seconds.',
            retryAfter,
          )
    super('too_many_requests', inEnglish(brief), { status: 429, brief })
    this.retryAfter = retryAfter
  }
}
