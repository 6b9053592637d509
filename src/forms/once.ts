import { setTimeout as sleep } from 'node:timers/promises'
import type { Awaitable } from '../core/awaitable.ts'
import { field } from '../fields/field.ts'
import type { Context, Result } from '../http/context.ts'
import type { Flash } from '../http/flash.ts'
import { Reply } from '../http/replies/reply.ts'
import { model } from '../model/model.ts'
import { MAIN_CONNECTION } from '../sql/connections.ts'
import { hasCode } from '../sql/database-error.ts'
import { sweeper } from '../work/sweeper.ts'
import { digest } from './shape.ts'

export const REMEMBERED_MS = 24 * 60 * 60_000
const POLL_MS = 50
const MOST_POLLS = 200

interface Outcome {
  readonly location?: string | undefined
  readonly flash?: Flash | undefined
  /** For a ticket: the mark of the submission that used it. */
  readonly usedBy?: string | undefined
}

/** A form that has been sent, and where its answer led. */
export const Submission = model(
  'purlinSubmission',
  { mark: field.text({ max: 64 }), outcome: field.json<Outcome>().optional(), sentAt: field.instant().index() },
  { table: 'purlin_submissions', key: ['mark'] },
)

const sweep = sweeper('Old form submissions', (app, now) =>
  app
    .db(Submission)
    .where({ sentAt: { lt: new Date(now.getTime() - REMEMBERED_MS) } })
    .deleteMany(),
)

/** The same for a repeat, and different if the visitor went back and changed something. It gives nothing away. */
export async function markOf(ctx: Context, sent: URLSearchParams, files: string): Promise<string | undefined> {
  if (!sent.get('_once')) return undefined
  const signed = ctx.app.keyring.sign(
    'submission',
    `${digest(`${(await ctx.visitor())?.id} ${ctx.href}`)} ${digest(`${sent} ${files}`)}`,
  )
  return signed.slice(signed.indexOf('.') + 1)
}

/** The answer to a submission that has had its effect already, if this is one. */
export async function replay(ctx: Context, mark: string | undefined): Promise<Reply | undefined> {
  for (let polls = 0; mark; polls++) {
    const earlier = await ctx.app.db(Submission).find(mark)
    if (!earlier) break
    const { location, flash } = earlier.outcome ?? {}
    if (location) return ctx.redirect(location, { flash, external: true })
    if (earlier.outcome || polls === MOST_POLLS) {
      return ctx.redirect(ctx.href, { flash: { kind: 'info', text: ctx.t('This form has already been sent.') } })
    }
    await sleep(POLL_MS)
  }
  return undefined
}

/**
 * Runs `work` in a transaction, unless a submission with this mark has done so. The mark's row goes in first, so a
 * repeat that arrives meanwhile waits at its key until the first has been stored or undone.
 */
export async function runOnce(
  ctx: Context,
  mark: string | undefined,
  connection: string,
  work: () => Awaitable<Result>,
): Promise<Result> {
  const transaction = <T>(inside: () => Awaitable<T>): Promise<T> => ctx.db.transaction(inside, { connection })
  if (!mark) return transaction(work)
  await sweep(ctx.app)

  const submissions = ctx.app.db(Submission)
  let isClaimed = false
  async function claimed(run: () => Awaitable<Result>): Promise<Result> {
    await submissions.create({ mark: mark as string, sentAt: ctx.app.clock.now() })
    isClaimed = true
    const result = await run()
    const location = result instanceof Reply ? result.headers.location : undefined
    await submissions.update(mark as string, {
      outcome: location ? { location: String(location), flash: (result as Reply).flash } : {},
    })
    return result
  }
  // On another connection, the mark cannot share the transaction's fate, and has to be taken back.
  const apart = (): Promise<Result> =>
    transaction(work).catch(async (error) => {
      await submissions.delete(mark)
      throw error
    })

  try {
    return await (connection === MAIN_CONNECTION ? transaction(() => claimed(work)) : claimed(apart))
  } catch (error) {
    // When the first is undone, MariaDB sees those that waited for it as a deadlock.
    if (isClaimed || !hasCode(error, 'unique_violation', 'deadlock')) throw error
    return (await replay(ctx, mark)) ?? runOnce(ctx, mark, connection, work)
  }
}

/** Whether this is the first use of a ticket, or a repeat of the submission that made it. */
export async function useUp(ctx: Context, ticket: string, mark: string | undefined): Promise<boolean> {
  const submissions = ctx.app.db(Submission)
  await sweep(ctx.app)
  try {
    await submissions.create({ mark: ticket, outcome: { usedBy: mark }, sentAt: ctx.app.clock.now() })
    return true
  } catch (error) {
    if (!hasCode(error, 'unique_violation')) throw error
    return mark !== undefined && (await submissions.find(ticket))?.outcome?.usedBy === mark
  }
}
