import { PurlinError } from '../core/errors.ts'
import { checkName, countOption, positiveOption, refuseUnknownOptions } from '../core/options.ts'
import type { Fields, InputOf, ValuesOf } from '../fields/record.ts'
import type { HasDb, WorkContext } from '../work/context.ts'
import { hostOf } from '../work/host.ts'
import type { JobHost } from './job-host.ts'
import { Schedule } from './schedule.ts'

const FIRST_WAIT = 10
const LONGEST_WAIT = 6 * 60 * 60
/** Node's timers go no further than 24 days. */
const LONGEST_TIMEOUT = 7 * 24 * 60 * 60

/** What a job's `run` is given beside its payload. */
export interface JobContext extends WorkContext {
  /** The same on each attempt, so it can tell another service that a call is a repeat. */
  readonly id: string
  /** Counted from 1. */
  readonly attempt: number
  /** Aborted when the job should stop: at its time-out, at shutdown, or when another worker has taken it over. */
  readonly signal: AbortSignal
}

/** What `job()` takes. */
export interface JobOptions<Payload extends Fields> {
  /** The fields of what it is queued with. Those that are `secret()` are stored encrypted. */
  readonly payload?: Payload
  /** Throws to fail. `ctx.db` acts as the user who queued the job, or else as a guest. */
  run(payload: ValuesOf<Payload>, ctx: JobContext): unknown
  /** How often it is tried in all. Default: 5. */
  readonly attempts?: number
  /** Seconds to wait after a failed attempt. Default: about 10, then three times as long each time, up to 6 hours. */
  readonly backoff?: number | ((attempt: number) => number)
  /** Seconds that one attempt may take, up to seven days. Default: 300. */
  readonly timeout?: number
  /** A cron rule by which it is queued, such as `15 2 * * *`. */
  readonly schedule?: string
  /** The zone of the schedule. Default: the app's. */
  readonly timeZone?: string
}

/** When a job is to run, and as whom. */
export interface EnqueueOptions {
  /** Seconds to wait before the first attempt. */
  readonly delay?: number | undefined
  /** The earliest moment for the first attempt. */
  readonly at?: Date | undefined
  /** The user to act as, or null for a guest. Default: whoever queues it, within the limits of their API token. */
  readonly as?: { readonly id: number } | null | undefined
}

type EnqueueArguments<Input> =
  Record<never, never> extends Input
    ? [payload?: Input, options?: EnqueueOptions]
    : [payload: Input, options?: EnqueueOptions]

/** Thrown by a job that no further attempt could help. It goes to the list of failed jobs at once. */
export class PermanentFailure extends PurlinError<'permanent_failure'> {
  constructor(problem: string, options: { readonly cause?: unknown } = {}) {
    super('permanent_failure', problem, options)
  }
}

/** Any job, without its payload's type. */
export interface AnyJob {
  readonly name: string
  readonly run: (payload: never, ctx: JobContext) => unknown
  /** @internal */
  readonly fields: Fields
  /** @internal */
  readonly attempts: number
  /** @internal */
  readonly timeout: number
  /** @internal */
  readonly schedule: Schedule | undefined
  /** @internal */
  waitAfter(attempt: number): number
}

/** Work that is done later, outside the request. Made by `job()`. */
export interface Job<Payload extends Fields = Fields> extends AnyJob {
  /** Queues it, and gives its id. Inside a transaction, it is stored with that transaction or not at all. */
  enqueue(ctx: HasDb, ...rest: EnqueueArguments<InputOf<Payload>>): Promise<string>
}

/** Spread a little, so that jobs which failed together do not return together. */
function growingWait(attempt: number): number {
  return Math.min(FIRST_WAIT * 3 ** (attempt - 1), LONGEST_WAIT) * (1 - Math.random() / 10)
}

/**
 * Declares a job, for the `jobs` of an app or a module. It runs at least once, so it must bear being repeated.
 *
 * @example job('ticket.close', { payload: { id: field.integer() }, run: ({ id }, ctx) => close(ctx.db, id) })
 */
export function job<Payload extends Fields = Record<never, never>>(
  name: string,
  options: JobOptions<Payload>,
): Job<Payload> {
  const subject = `The job "${checkName('a job', name)}"`
  refuseUnknownOptions(subject, options, ['payload', 'run', 'attempts', 'backoff', 'timeout', 'schedule', 'timeZone'])
  const { payload: fields = {}, run, attempts = 5, backoff = growingWait, timeout = 300, schedule } = options
  const refuse = (problem: string, fix: string) => new PurlinError('invalid_job', `${subject} ${problem}`, { fix })
  if (typeof run !== 'function') throw refuse('has nothing to run.', 'Give it run(payload, ctx).')
  if (typeof backoff !== 'function') positiveOption('backoff', backoff)
  const needed = Object.entries(fields as Fields).find(
    ([, { settings }]) => !settings.optional && settings.default === undefined,
  )
  if (schedule !== undefined && needed)
    throw refuse(`has a schedule, which cannot give it "${needed[0]}".`, 'Give that field a default.')

  const declared: Job<Payload> = {
    name,
    fields,
    run,
    attempts: countOption('attempts', attempts),
    timeout: Math.min(positiveOption('timeout', timeout), LONGEST_TIMEOUT),
    schedule: schedule === undefined ? undefined : new Schedule(schedule, options.timeZone),
    waitAfter: typeof backoff === 'function' ? backoff : () => backoff,
    enqueue: async (ctx, ...[payload, how]) =>
      hostOf<JobHost>(ctx).jobs.enqueue(ctx, declared, payload ?? {}, how ?? {}),
  }
  return declared
}
