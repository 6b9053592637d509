import { type Actor, allowed, field, model, policy } from 'purlin'
import { User } from 'purlin/auth'
import { deskIds } from '../roles.ts'
import { Ticket } from './ticket.ts'

export const Reply = model(
  'reply',
  {
    get ticket() {
      return field.ref(Ticket, { onDelete: 'cascade' })
    },
    author: field.ref(User),
    body: field.longText({ max: 20_000 }).label('Your reply'),
    attachments: field.file({ count: 5 }).default([]),
    internal: field.boolean().default(false).label('Internal note'),
  },
  { stamps: true },
)

/** This one rule keeps internal notes out of pages, searches, counts, mails, feeds, downloads, the API and exports. */
const visible = (user: Actor) => ({
  ticket: allowed('read'),
  OR: [{ internal: false }, { ticket: { deskId: deskIds(user, 'ticket.manage') } }],
})

export const replyPolicy = policy(Reply, { read: visible, create: (user) => ({ ...visible(user), authorId: user.id }) })
