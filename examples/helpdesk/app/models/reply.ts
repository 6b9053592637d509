import { allowed, field, model, policy } from 'purlin'
import { User } from 'purlin/auth'
import { Ticket } from './ticket.ts'

export const Reply = model(
  'reply',
  {
    get ticket() {
      return field.ref(Ticket, { onDelete: 'cascade' })
    },
    author: field.ref(User),
    body: field.longText({ max: 20_000 }).label('Your reply'),
  },
  { stamps: true },
)

export const replyPolicy = policy(Reply, {
  read: () => ({ ticket: allowed('read') }),
  create: (user) => ({ ticket: allowed('read'), authorId: user.id }),
})
