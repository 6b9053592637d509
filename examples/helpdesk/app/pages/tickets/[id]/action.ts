import { field, form, page } from 'purlin'
import { currentTicket } from '../../../current.ts'
import { Bookmark, Subscription } from '../../../models/marks.ts'
import { Ticket } from '../../../models/ticket.ts'

const ActionForm = form(
  { action: field.choice(['bookmark', 'forget', 'subscribe', 'unsubscribe', 'close']) },
  { repeatable: true },
)

export default page({
  require: 'user',
  async post(ctx) {
    const { id, authorId } = await currentTicket.get(ctx)
    const own = { ticketId: id, userId: ctx.user.id }
    const actions = {
      bookmark: () => ctx.db(Bookmark).upsert(own),
      forget: () => ctx.db(Bookmark).where(own).deleteMany(),
      subscribe: () => ctx.db(Subscription).upsert(own),
      unsubscribe: () => ctx.db(Subscription).where(own).deleteMany(),
      // It is the one change that an author may make.
      close: () => (authorId === ctx.user.id ? ctx.db.sudo()(Ticket) : ctx.db(Ticket)).update(id, { status: 'closed' }),
    }
    const back = () => ctx.redirect(`/tickets/${id}`)
    return ActionForm.submit(ctx, { valid: ({ action }) => actions[action]().then(back), invalid: back })
  },
})
