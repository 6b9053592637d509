import { Form, form, page, Title } from 'purlin'
import { Ticket } from '../../models/ticket.ts'

const TicketForm = form(Ticket, ['title', 'body', 'due'])

export default page({
  require: 'user',
  get: (ctx) => (
    <>
      <Title>{ctx.t('New ticket')}</Title>
      <h1>{ctx.t('New ticket')}</h1>
      <div class="card">
        <Form of={TicketForm.blank()} submit={ctx.t('Open the ticket')} />
      </div>
    </>
  ),
  post: (ctx) =>
    TicketForm.submit(ctx, {
      async valid(values) {
        const ticket = await ctx.db(Ticket).create({ ...values, authorId: ctx.user.id })
        return ctx.redirect(`/tickets/${ticket.id}`, { flash: ctx.t('Ticket created') })
      },
    }),
})
