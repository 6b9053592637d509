import { field, job, mail, on, type Row, type WorkContext } from 'purlin'
import { User } from 'purlin/auth'
import { Subscription } from '../models/marks.ts'
import { Reply } from '../models/reply.ts'
import { Ticket } from '../models/ticket.ts'
import { onCallAt } from './on-call.ts'

const NEWS = field.choice(['opened', 'assigned', 'replied', 'closed'])

interface Letter {
  readonly ticket: Row<typeof Ticket>
  readonly headline: string
  readonly text?: string | undefined
}

const TicketMail = mail(({ ticket, headline, text }: Letter, ctx) => ({
  subject: `[#${ticket.id}] ${ticket.title}`,
  html: (
    <>
      <p>
        <strong>{headline}</strong>
      </p>
      {text?.split('\n').map((line) => [line, <br />])}
      <p>
        <a href={`/tickets/${ticket.id}`}>{ctx.t('See the ticket')}</a>
      </p>
    </>
  ),
}))

/** It runs as the recipient, so they get no mail about what they may not read. */
export const Notify = job('ticket.notify', {
  payload: { ticketId: field.integer(), news: NEWS, replyId: field.integer().optional() },
  async run({ ticketId, news, replyId }, ctx) {
    const user = await ctx.visitor()
    const ticket = await ctx.db(Ticket).where({ id: ticketId }).first()
    const reply = replyId === null ? undefined : await ctx.db(Reply).with('author').find(replyId)
    if (!user || !ticket || (replyId !== null && !reply)) return
    const name = reply?.author?.name ?? ctx.t('Someone')
    const headline = {
      opened: ctx.t('A new ticket has come in.'),
      assigned: ctx.t('This ticket is now yours.'),
      replied: reply?.internal ? ctx.t('{name} left an internal note.', { name }) : ctx.t('{name} replied.', { name }),
      closed: ctx.t('This ticket has been closed.'),
    }[news]
    await TicketMail.send(
      ctx,
      { to: user },
      { ticket, headline, text: news === 'closed' ? undefined : (reply ?? ticket).body },
    )
  },
})

type Payload = NonNullable<Parameters<typeof Notify.enqueue>[1]>

/** Nobody is told what they did themselves. */
async function notify(ctx: WorkContext, userIds: readonly (number | null)[], payload: Payload): Promise<void> {
  const others = { id: { in: userIds, ne: (await ctx.visitor())?.id ?? 0 }, disabled: false }
  for (const as of await ctx.db.sudo()(User).where(others).select('id').all())
    await Notify.enqueue(ctx, payload, { as })
}

async function subscribers({ db }: WorkContext, ticketId: number): Promise<number[]> {
  return (await db.sudo()(Subscription).where({ ticketId }).all()).map(({ userId }) => userId)
}

export const listeners = [
  on(Ticket, async ({ action, row: { id: ticketId, deskId, assigneeId, status }, previous }, ctx) => {
    if (action !== 'create' && action !== 'update') return
    if (assigneeId && assigneeId !== previous?.assigneeId)
      await notify(ctx, [assigneeId], { ticketId, news: 'assigned' })
    else if (!previous)
      await notify(ctx, [(await onCallAt(ctx, deskId)).first?.id ?? null], { ticketId, news: 'opened' })
    if (status === 'closed' && previous && previous.status !== 'closed')
      await notify(ctx, await subscribers(ctx, ticketId), { ticketId, news: 'closed' })
  }),
  on(Reply, async ({ action, row: { id: replyId, ticketId } }, ctx) => {
    if (action === 'create') await notify(ctx, await subscribers(ctx, ticketId), { ticketId, news: 'replied', replyId })
  }),
]
