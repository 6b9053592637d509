import { Form, field, form, page, rateLimit } from 'purlin'
import { categories, currentDesk } from '../../../current.ts'
import { Template } from '../../../models/desk.ts'
import { Ticket } from '../../../models/ticket.ts'

const TicketForm = form(Ticket, ['title', 'body', 'attachments', 'categoryId', 'priority', 'due', 'shared'], {
  controls: { categoryId: categories, priority: { control: 'radios' } },
})

export default page({
  require: 'user',
  query: { template: field.integer().optional() },
  filters: [rateLimit({ limit: 60, per: 3600, by: 'user', only: ['post'] })],
  async get(ctx) {
    const { id: deskId } = await currentDesk.get(ctx)
    const templates = await ctx.db(Template).where({ deskId }).all()
    const { title, body } = templates.find(({ id }) => id === ctx.query.template) ?? {}
    return (
      <section class="card medium stack">
        <h2>{ctx.t('New ticket')}</h2>
        {templates.length > 0 && (
          <p class="actions">
            <span class="muted">{ctx.t('Start from a template:')}</span>
            {templates.map(({ id, name }) => (
              <a class="button quiet small" href={`?template=${id}`}>
                {name}
              </a>
            ))}
          </p>
        )}
        <Form of={TicketForm.blank({ title, body })} submit={ctx.t('Open the ticket')} />
      </section>
    )
  },
  post: (ctx) =>
    TicketForm.submit(ctx, {
      async valid(values) {
        const { id: deskId } = await currentDesk.get(ctx)
        const ticket = await ctx.db(Ticket).create({ ...values, deskId, authorId: ctx.user.id })
        return ctx.redirect(`/tickets/${ticket.id}`, { flash: ctx.t('Ticket created') })
      },
    }),
})
