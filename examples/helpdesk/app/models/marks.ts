import { type Actor, allowed, field, model, policy } from 'purlin'
import { User } from 'purlin/auth'
import { Ticket } from './ticket.ts'

const user = field.ref(User, { onDelete: 'cascade' })

export const Bookmark = model(
  'bookmark',
  {
    get ticket() {
      return field.ref(Ticket, { onDelete: 'cascade' })
    },
    user,
  },
  { key: ['ticket', 'user'] },
)

/** Its user gets a mail for each reply that they may read. */
export const Subscription = model(
  'subscription',
  {
    get ticket() {
      return field.ref(Ticket, { onDelete: 'cascade' })
    },
    user,
  },
  { key: ['ticket', 'user'] },
)

const own = ({ id }: Actor) => ({ userId: id, ticket: allowed('read') })
const rules = { read: own, create: own, update: own, delete: own }

export const markPolicies = [policy(Bookmark, rules), policy(Subscription, rules)]
