import { Form, form, page } from 'purlin'
import { Confirm } from 'purlin/ui'
import { categories, currentTicket, deskFor, may, tags } from '../../../current.ts'
import { Ticket } from '../../../models/ticket.ts'

const TicketForm = form(Ticket, ['title', 'body', 'attachments', 'categoryId', 'tags', 'due', 'shared', 'pinned'], {
  controls: { categoryId: categories, tags },
})

export default page({
  require: 'user',
  async get(ctx) {
    await deskFor(ctx, 'ticket.manage')
    const ticket = await currentTicket.get(ctx)
    return (
      <div class="stack medium">
        <section class="card">
          <Form of={TicketForm.edit(ticket)} />
        </section>
        {(await may(ctx, 'desk.manage')) && (
          <div>
            <Confirm title={ticket.title} button={ctx.t('Delete')} icon="trash" method="delete" danger>
              <p>{ctx.t('An administrator can bring it back from the trash.')}</p>
            </Confirm>
          </div>
        )}
      </div>
    )
  },
  post: (ctx) =>
    TicketForm.submit(ctx, {
      async valid(values) {
        const { id } = await ctx.db(Ticket).update((await currentTicket.get(ctx)).id, values)
        return ctx.redirect(`/tickets/${id}`, { flash: ctx.t('Saved') })
      },
    }),
  async delete(ctx) {
    const { id, deskId } = await currentTicket.get(ctx)
    await ctx.db(Ticket).delete(id)
    return ctx.redirect(`/desks/${deskId}/table`)
  },
})
