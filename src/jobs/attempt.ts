import { setTimeout as sleep } from 'node:timers/promises'
import { inspect } from 'node:util'
import { PurlinError } from '../core/errors.ts'
import { type Logger, loggerWith } from '../core/logger.ts'
import { Recording, timersAreHeard } from '../core/timing/timer.ts'
import { inManner } from '../model/acting.ts'
import { hasCode } from '../sql/database-error.ts'
import { isUnavailable } from '../storage/redis/client.ts'
import { BackgroundContext } from '../work/background.ts'
import { type AnyJob, PermanentFailure } from './job.ts'
import type { JobHost } from './job-host.ts'
import { storedManner, unpackPayload } from './payload.ts'
import type { Claim } from './store.ts'

const LONGEST_ERROR = 4000
const RENEWALS_PER_LEASE = 4
const RECORDING_TRIES = 5
/** A century. A backoff that multiplies soon passes the last year that a database keeps. */
const LONGEST_WAIT = 100 * 365 * 86_400

type Outcome = { readonly failed: false } | { readonly failed: true; readonly error: unknown }

/** One run of one job: it keeps the lease for as long as the job's code runs, and records how that ended. */
export class Attempt {
  /** Never rejects. */
  readonly ended: Promise<void>
  readonly #host: JobHost
  readonly #job: AnyJob
  readonly #claim: Claim
  readonly #log: Logger
  readonly #stopping = new AbortController()
  readonly #over = new AbortController()

  constructor(host: JobHost, job: AnyJob, claim: Claim) {
    this.#host = host
    this.#job = job
    this.#claim = claim
    this.#log = loggerWith({ category: 'jobs', job: job.name, jobId: claim.id }, host.app.logger)
    const renewing = this.#keepLease()
    this.ended = this.#run()
      .catch((err: unknown) => this.#log.error({ err }, 'How a job ended could not be stored, so it will run again.'))
      .finally(() => {
        this.#over.abort()
        return renewing
      })
  }

  /** Asks the job to stop, because the process is ending. */
  interrupt(): void {
    this.#stopping.abort(new PurlinError('job_interrupted', 'The worker is shutting down.'))
  }

  async #run(): Promise<void> {
    const { timeout } = this.#job
    const outcome = this.#perform().then<Outcome, Outcome>(
      () => ({ failed: false }),
      (error: unknown) => ({ failed: true, error }),
    )
    const inTime = await Promise.race([outcome, this.#pause(timeout)])
    if (inTime) return this.#record(inTime)

    const late = `The job took longer than its time-out of ${timeout} s.`
    this.#stopping.abort(new PurlinError('job_timeout', late))
    const afterwards = await Promise.race([outcome, this.#pause(this.#host.workerSettings.lease)])
    // Code cannot be killed, and another attempt would run beside this one.
    const stuck = new PermanentFailure(
      `${late} It did not stop, so it is not retried. Pass ctx.signal to what it awaits.`,
    )
    await this.#record(afterwards ?? { failed: true, error: stuck })
  }

  async #perform(): Promise<void> {
    const { id, row } = this.#claim
    const stored = await this.#claim.payload()
    if (!stored) return
    const payload = await unpackPayload(this.#job, stored, this.#host.app)
    const found = row.actorId === null ? null : await this.#host.findUser(row.actorId)
    if (row.actorId !== null && !found)
      throw new PermanentFailure(`The job acts as user ${row.actorId}, who has been deleted or disabled.`)
    const user = found && inManner(found, storedManner(stored))
    const logged = { category: 'jobs', job: this.#job.name, jobId: id }
    const ctx = new BackgroundContext(this.#host, { user, siteName: row.site ?? undefined, logged })
    const own = Object.assign(ctx, { id, attempt: row.attempts, signal: this.#stopping.signal })
    const work = () => own.during(() => this.#job.run(payload as never, own))
    await (timersAreHeard() ? new Recording('job', this.#job.name, { jobId: id }).run(work) : work())
  }

  async #record(outcome: Outcome): Promise<void> {
    const store = this.#verdictOn(outcome)
    for (let tries = 1; ; tries++) {
      try {
        await store()
        return
      } catch (error) {
        const mayPass =
          isUnavailable(error) || hasCode(error, 'timeout', 'deadlock', 'connection_lost', 'connection_failed')
        if (tries === RECORDING_TRIES || !mayPass) throw error
        await sleep(100 * 2 ** tries)
      }
    }
  }

  #verdictOn(outcome: Outcome): () => Promise<unknown> {
    const claim = this.#claim
    if (!outcome.failed) return claim.succeed
    const { reason } = this.#stopping.signal
    if (reason?.code === 'job_interrupted') return claim.release
    const err = outcome.error instanceof PermanentFailure ? outcome.error : (reason ?? outcome.error)
    const { attempts } = claim.row
    const isLast = attempts >= this.#job.attempts || err instanceof PermanentFailure
    if (isLast) this.#log.error({ err, attempts }, 'A job has failed for good.')
    else this.#log.warn({ err, attempts }, 'A job failed, and will be tried again.')
    const wait = isLast ? undefined : Math.min(Math.max(0, this.#job.waitAfter(attempts) || 0), LONGEST_WAIT)
    return () => claim.fail(described(err), wait)
  }

  async #keepLease(): Promise<void> {
    const { lease } = this.#host.workerSettings
    let renewedAt = performance.now()
    for (await this.#pause(lease / RENEWALS_PER_LEASE); !this.#over.signal.aborted; ) {
      let isLost: boolean
      try {
        isLost = !(await this.#claim.renew())
        renewedAt = performance.now()
      } catch (err) {
        if (err instanceof PurlinError && err.code === 'connection_closed') return
        this.#log.warn({ err }, 'The lease of a job could not be renewed.')
        // A lock that holds this worker up holds up the others too, but they may still reach a server that it cannot.
        isLost = !hasCode(err, 'timeout') && performance.now() - renewedAt > lease * 1000
      }
      if (isLost) this.#stopping.abort(new PurlinError('job_lease_lost', 'The worker has lost its hold on the job.'))
      await this.#pause(lease / RENEWALS_PER_LEASE)
    }
  }

  /** Ends early when the attempt does. */
  #pause(seconds: number): Promise<undefined> {
    return sleep(seconds * 1000, undefined, { signal: this.#over.signal }).catch(() => undefined)
  }
}

function described(error: unknown): string {
  const text = error instanceof Error ? (error.stack ?? String(error)) : inspect(error)
  // Through bytes, which mends half a surrogate pair. No database would store that, nor PostgreSQL a NUL.
  return Buffer.from(text.slice(0, LONGEST_ERROR)).toString().replaceAll('\0', '') || 'Unknown error'
}
