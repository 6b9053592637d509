import { Form, field, form, page, Title } from 'purlin'
import { Day } from '../../../components/day.tsx'
import { Post } from '../../../components/post.tsx'
import { StatusBadge } from '../../../components/status.tsx'
import { Reply } from '../../../models/reply.ts'
import { Ticket } from '../../../models/ticket.ts'

const ReplyForm = form(Reply, ['body'])

export default page({
  require: 'user',
  params: { id: field.integer() },
  async get(ctx) {
    const ticket = await ctx
      .db(Ticket)
      .with('author')
      .with('replies', (replies) => replies.with('author'))
      .get(ctx.params.id)

    return (
      <>
        <Title>{ticket.title}</Title>
        <div class="heading">
          <div>
            <h1>{ticket.title}</h1>
            <div class="actions muted">
              <StatusBadge status={ticket.status} />
              <span>#{ticket.id}</span>
              {ticket.due && (
                <span>
                  · {ctx.t('Needed by')} <Day of={ticket.due} />
                </span>
              )}
            </div>
          </div>
          {ctx.user.can('ticket.manage') && (
            <a class="button quiet" href={`/tickets/${ticket.id}/edit`}>
              {ctx.t('Edit')}
            </a>
          )}
        </div>
        <div class="stack">
          {[ticket, ...ticket.replies].map((post) => (
            <Post {...post} />
          ))}
          <div class="card">
            <Form of={ReplyForm.blank()} submit={ctx.t('Send the reply')} />
          </div>
        </div>
      </>
    )
  },
  async post(ctx) {
    const ticket = await ctx.db(Ticket).get(ctx.params.id)
    return ReplyForm.submit(ctx, {
      async valid({ body }) {
        await ctx.db(Reply).create({ body, ticketId: ticket.id, authorId: ctx.user.id })
        return ctx.redirect(ctx.path, { flash: ctx.t('Reply sent') })
      },
    })
  },
})
