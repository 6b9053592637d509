import { Form, form, page, rateLimit } from 'purlin'
import { Post } from '../../../components/post.tsx'
import { SeenBy, TicketFacts } from '../../../components/ticket-facts.tsx'
import { agents, currentTicket, may } from '../../../current.ts'
import { Reply } from '../../../models/reply.ts'
import { Ticket } from '../../../models/ticket.ts'

const CustomerReply = form(Reply, ['body', 'attachments'], { buttons: { reply: 'Send the reply' } })
const AgentReply = form(Reply, ['body', 'attachments'], {
  buttons: { reply: 'Send the reply', ask: 'Send and await an answer', note: 'Add an internal note' },
})
const Triage = form(Ticket, ['assigneeId', 'status', 'priority'], { controls: { assigneeId: agents } })

export default page({
  require: 'user',
  filters: [rateLimit({ limit: 120, per: 600, by: 'user', only: ['post'] })],
  async get(ctx) {
    const [ticket, works] = [await currentTicket.get(ctx), await may(ctx, 'ticket.manage')]
    const replies = await ctx.db(Reply).where({ ticketId: ticket.id }).with('author').all()
    return (
      <div class="split">
        <div class="stack">
          <Post of={ticket} />
          {replies.map((reply) => (
            <Post of={reply} id={`reply-${reply.id}`} />
          ))}
          <section class="card">
            <Form of={(works ? AgentReply : CustomerReply).blank()} />
          </section>
        </div>
        <div class="stack">
          <TicketFacts />
          {works && [
            <section class="card">
              <Form of={Triage.edit(ticket)} />
            </section>,
            <SeenBy />,
          ]}
        </div>
      </div>
    )
  },
  async post(ctx) {
    const { id } = await currentTicket.get(ctx)
    if (await Triage.wasSent(ctx)) {
      const saved = () => ctx.redirect(ctx.path, { flash: ctx.t('Saved') })
      return Triage.submit(ctx, { valid: (values) => ctx.db(Ticket).update(id, values).then(saved) })
    }
    // Both forms send the same, and the policy decides who may use which button.
    return AgentReply.submit(ctx, {
      async valid(values, { button }) {
        const reply = await ctx
          .db(Reply)
          .create({ ...values, ticketId: id, authorId: ctx.user.id, internal: button === 'note' })
        if (button === 'ask') await ctx.db(Ticket).update(id, { status: 'pending' })
        return ctx.redirect(`${ctx.path}#reply-${reply.id}`)
      },
    })
  },
})
