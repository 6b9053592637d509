import { field, model, sql } from 'purlin'
import { Reply } from './reply.ts'

export const Team = model('team', { code: field.text(), name: field.text() }, { key: ['code'] })

export const Person = model('person', {
  name: field.text(),
  email: field.email().unique(),
  token: field.text().secret().optional(),
  team: field.ref(Team).optional(),
  get boss() {
    return field.ref(Person).optional()
  },
  get tickets() {
    return field.many(Ticket)
  },
})

export const Label = model('label', { name: field.text() }, { key: 'random' })

export const Ticket = model(
  'supportTicket',
  {
    title: field.text({ max: 200 }),
    status: field.choice(['open', 'closed']).default('open').restricted({ write: 'ticket.manage' }),
    days: field.choices(['mon', 'fri']),
    due: field.date().optional(),
    cost: field.decimal({ precision: 10, scale: 2 }).optional().restricted({ read: 'billing' }),
    views: field.integer().default(0).column('ViewCount'),
    length: field.integer().computed((column) => sql`length(${column('title')})`),
    shout: field.text().computed(),
    author: field.ref(Person),
    labels: field.manyToMany(Label),
    get watchers() {
      return field.manyToMany(Person, { through: Watch })
    },
    get replies() {
      return field.many(Reply)
    },
  },
  { stamps: true, softDelete: true, version: true, unique: [['author', 'title']] },
)

export const Watch = model(
  'watch',
  { ticket: field.ref(Ticket), person: field.ref(Person), muted: field.boolean().default(false) },
  { key: ['ticket', 'person'] },
)
