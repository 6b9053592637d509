import { job, mail, type Row } from 'purlin'
import { User } from 'purlin/auth'
import { Desk } from '../models/desk.ts'
import { Ticket } from '../models/ticket.ts'
import { Lead, membersOf } from '../roles.ts'

const HOUR = 3_600_000

const Overdue = mail(({ ticket, hours }: { ticket: Row<typeof Ticket>; hours: number }, ctx) => ({
  subject: ctx.t('Waiting too long: {title}', { title: `[#${ticket.id}] ${ticket.title}` }),
  html: (
    <p>
      {ctx.t.plural(
        'This ticket has had no answer for over {n} hour.',
        'This ticket has had no answer for over {n} hours.',
        hours,
      )}{' '}
      <a href={`/tickets/${ticket.id}`}>{ctx.t('See the ticket')}</a>
    </p>
  ),
}))

/** Tells the assignee, the first on call and the leads, once for each wait. */
export const Escalate = job('ticket.escalate', {
  schedule: '*/5 * * * *',
  async run(_payload, ctx) {
    const db = ctx.db.sudo()
    for (const desk of await db(Desk).where({ enabled: true }).all()) {
      const since = new Date(ctx.app.clock.now().getTime() - desk.patience * HOUR)
      const late = db(Ticket).where({ deskId: desk.id, escalated: false, waitingSince: { lt: since } })
      const leads = (await (await membersOf(ctx, desk.id, Lead)).all()).map(({ id }) => id)
      const agents = await membersOf(ctx, desk.id)
      for (const ticket of await late.all()) {
        await db.transaction(async () => {
          if ((await late.where({ id: ticket.id }).updateMany({ escalated: true })) === 0) return
          const told = await agents.where({ id: { in: [ticket.assigneeId, desk.firstOnCallId, ...leads] } }).all()
          for (const to of await db(User)
            .where({ id: { in: told.map(({ id }) => id) } })
            .all())
            await Overdue.send(ctx, { to }, { ticket, hours: desk.patience })
        })
      }
    }
  },
})
