import { Form, field, form, page, Title } from 'purlin'
import { Ticket } from '../../../models/ticket.ts'

const TicketForm = form(Ticket, ['title', 'body', 'status', 'due'])

export default page({
  require: 'ticket.manage',
  params: { id: field.integer() },
  async get(ctx) {
    const ticket = await ctx.db(Ticket).get(ctx.params.id)
    const title = ctx.t('Edit ticket #{id}', { id: ticket.id })
    return (
      <>
        <Title>{title}</Title>
        <h1>{title}</h1>
        <div class="card">
          <Form of={TicketForm.edit(ticket)} />
        </div>
      </>
    )
  },
  post: (ctx) =>
    TicketForm.submit(ctx, {
      async valid(values) {
        await ctx.db(Ticket).update(ctx.params.id, values)
        return ctx.redirect(`/tickets/${ctx.params.id}`, { flash: ctx.t('Ticket saved') })
      },
    }),
})
