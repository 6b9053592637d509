import { allowed, field, hooks, model, policy } from 'purlin'
import { Reply } from './reply.ts'
import { Ticket } from './schema.ts'

// A rule's choices stay literal, at any depth and with or without a parameter.
policy(Ticket, {
  read: (user) => user.can('x') || { status: 'open' },
  create: () => ({ status: { in: ['open', 'closed'] }, days: { has: 'mon' } }),
  update: (user) => ({ OR: [{ authorId: user.id }, { NOT: { status: 'closed' } }] }),
  delete: () => ({ due: { between: ['2027-01-01', '2027-12-31'] } }),
  public: { read: () => ({ status: 'open' }) },
  fields: { cost: { read: (user) => ({ authorId: user.id, status: 'closed' }) } },
})
policy(Reply, { read: () => ({ ticket: { AND: [allowed('read'), { status: 'open' }] } }) })
// @ts-expect-error not one of the choices
policy(Ticket, { read: () => ({ status: 'opne' }) })
// @ts-expect-error a rule cannot be async
policy(Ticket, { read: async () => true })

const Parcel = model('parcel', { grams: field.integer(), size: field.choice(['small', 'large']).computed() })
hooks(Parcel, { compute: { size: (row) => (row.grams > 500 ? 'large' : 'small') } })
hooks(Parcel, { compute: { size: () => 'small' } })
