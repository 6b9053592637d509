import { field, job, type Row, type WorkContext } from 'purlin'
import { Check, CheckEvent } from '../models/monitor.ts'
import { Ticket } from '../models/ticket.ts'
import { sendAlert } from './alerts.ts'
import { onCallAt } from './on-call.ts'
import { probe } from './probes.ts'

/** A check that fails again while its ticket is unsolved gets no second one. */
async function raiseAlarm(ctx: WorkContext, { id, name, deskId }: Row<typeof Check>, detail: string): Promise<number> {
  const db = ctx.db.sudo()
  const { first, second } = await onCallAt(ctx, deskId)
  const assigneeId = (first ?? second)?.id
  const title = ctx.t('{name} is failing', { name })
  const earlier = await db(CheckEvent)
    .where({ checkId: id, ticket: { status: { ne: 'closed' } } })
    .first()
  const ticketId =
    earlier?.ticketId ?? (await db(Ticket).create({ title, body: detail, deskId, assigneeId, priority: 'urgent' })).id
  for (const user of new Set([first, second]))
    if (user) await sendAlert(ctx, user.id, `#${ticketId} ${title}: ${detail}`)
  return ticketId
}

export const RunCheck = job('monitor.run', {
  payload: { id: field.integer() },
  attempts: 1,
  async run({ id }, ctx) {
    const db = ctx.db.sudo()
    const check = await db(Check).find(id)
    if (!check) return
    const started = performance.now()
    const detail = await probe(check, ctx)
    const [state, at] = [detail ? 'down' : 'up', ctx.app.clock.now()] as const
    const milliseconds = Math.round(performance.now() - started)
    await db.transaction(async () => {
      const hasChanged =
        (await db(Check)
          .where({ id, state: { ne: state } })
          .updateMany({ state })) === 1
      await db(Check).where({ id }).updateMany({ checkedAt: at, milliseconds })
      if (!hasChanged) return
      await db(CheckEvent).create({
        checkId: id,
        at,
        state,
        detail,
        ticketId: detail ? await raiseAlarm(ctx, check, ctx.t(detail)) : null,
      })
    })
  },
})

export const StartChecks = job('monitor.start', {
  schedule: '* * * * *',
  async run(_payload, ctx) {
    // Half a minute early, or a check that took a moment would always miss its turn.
    const soon = ctx.app.clock.now().getTime() + 30_000
    const checks = await ctx.db
      .sudo()(Check)
      .where({ enabled: true, desk: { enabled: true } })
      .all()
    for (const { id, checkedAt, minutes } of checks)
      if (!checkedAt || checkedAt.getTime() + minutes * 60_000 <= soon) await RunCheck.enqueue(ctx, { id })
  },
})
