import { field, model, policy } from 'purlin'
import { User } from 'purlin/auth'

export const World = model('world', { randomNumber: field.integer() })
export const Fortune = model('fortune', { message: field.text({ max: 700 }) })
export const Ticket = model('ticket', {
  title: field.text(),
  status: field.choice(['open', 'closed']),
  author: field.ref(User),
  assignee: field.ref(User),
})
/** For the peers, which keep their sign-ins by hand. */
export const PeerSession = model(
  'peerSession',
  { hash: field.text({ max: 64 }), user: field.ref(User), expiresAt: field.instant() },
  { key: ['hash'] },
)

export const models = [World, Fortune, Ticket, PeerSession]
export const policies = [
  policy(World, { public: { read: true, update: true } }),
  policy(Fortune, { public: { read: true } }),
  policy(Ticket, { read: (user) => user.can('ticket.manage') || { assigneeId: user.id } }),
]
