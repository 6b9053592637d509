import { field, model, policy } from 'purlin'
import { User } from 'purlin/auth'
import { Reply } from './reply.ts'

export const STATUSES = ['open', 'pending', 'closed'] as const

export const Ticket = model(
  'ticket',
  {
    title: field.text({ min: 5, max: 200 }),
    body: field.longText({ max: 20_000 }).label('Description').help('What did you do, and what happened?'),
    status: field.choice(STATUSES).default('open').index().restricted({ write: 'ticket.manage' }),
    due: field.date().optional().label('Needed by'),
    author: field.ref(User),
    get replies() {
      return field.many(Reply)
    },
  },
  { stamps: true, softDelete: true },
)

export const ticketPolicy = policy(Ticket, {
  read: (user) => user.can('ticket.manage') || { authorId: user.id },
  create: (user) => ({ authorId: user.id }),
  update: (user) => user.can('ticket.manage'),
})
