import { allowed, field, model, policy } from 'purlin'
import { api, apiModel, apiRoute } from 'purlin/api'
import { headerUsers, OPEN } from './support.ts'

export const Team = model('team', { name: field.text() })

export const Person = model('person', {
  name: field.text({ max: 100 }),
  phone: field.text().optional(),
  salary: field.text().optional().restricted({ read: 'payroll', write: 'payroll' }),
  pin: field.text().optional().secret(),
  team: field.ref(Team).optional(),
  get tickets() {
    return field.many(Ticket)
  },
})

export const Label = model('label', {
  name: field.text().unique(),
  get tickets() {
    return field.manyToMany(Ticket, { via: 'labels' })
  },
})

export const Ticket = model(
  'ticket',
  {
    title: field.text({ max: 200 }).help('What the matter is, in one line.'),
    body: field.longText().optional(),
    status: field.choice(['open', 'closed']).default('open').restricted({ write: 'manage' }),
    due: field.date().optional(),
    author: field.ref(Person),
    labels: field.manyToMany(Label),
    get replies() {
      return field.many(Reply)
    },
    get watchers() {
      return field.manyToMany(Person, { through: Watch })
    },
  },
  { stamps: true, version: true },
)

export const Reply = model('reply', {
  ticket: field.ref(Ticket, { onDelete: 'cascade' }),
  body: field.text(),
  draft: field.boolean().default(false),
})

export const Watch = model(
  'watch',
  { ticket: field.ref(Ticket), person: field.ref(Person), muted: field.boolean().default(false) },
  { key: ['ticket', 'person'] },
)

const own = (user) => user.can('manage') || { authorId: user.id }
const ofTicket = () => ({ ticket: allowed('read') })

const postpone = apiRoute('post', '/ticket/:id/postpone', {
  summary: 'Move a ticket to another day',
  require: 'user',
  params: { id: field.integer() },
  input: { due: field.date() },
  output: Ticket,
  handle: (ctx, { due }) => ctx.db(Ticket).update(ctx.params.id, { due }),
})

/** The options of a help desk. `Team` is not listed. */
export const desk = (options = {}) => ({
  models: [Team, Person, Label, Ticket, Reply, Watch],
  policies: [
    policy(Team, OPEN),
    policy(Label, { public: { read: true }, create: () => true, update: () => true, delete: () => true }),
    policy(Person, { read: () => true, update: () => true, delete: () => true, create: () => true }),
    policy(Ticket, { read: own, create: own, update: own, delete: (user) => user.can('manage') }),
    policy(Watch, { read: ofTicket, create: ofTicket, update: ofTicket, delete: ofTicket }),
    policy(Reply, {
      read: (user) => user.can('manage') || { draft: false, ...ofTicket() },
      create: ofTicket,
      update: ofTicket,
      delete: ofTicket,
    }),
  ],
  modules: [
    headerUsers,
    api({
      models: [Ticket, Reply, Label, Watch, apiModel(Person, { path: 'people', hidden: ['phone'] })],
      routes: [postpone],
      docs: true,
      ...options,
    }),
  ],
})

/** Ann has tickets 1 to 4, and Bob has 5. */
export async function fillDesk({ db }) {
  await db(Team).create({ name: 'Sales' })
  await db(Person).createMany([
    { name: 'Ann', phone: '555', salary: 'plenty', pin: '1234', teamId: 1 },
    { name: 'Bob', salary: 'little' },
  ])
  await db(Label).createMany([{ name: 'urgent' }, { name: 'billing' }])
  await db(Ticket).createMany([
    { title: 'Москва office', authorId: 1, due: '2027-01-05', labels: [1], watchers: [{ personId: 2, muted: true }] },
    { title: 'Ärzte list', authorId: 1, due: '2027-03-01', labels: [1, 2] },
    { title: 'Refund, please', authorId: 1 },
    { title: 'No sound', authorId: 1, status: 'closed' },
    { title: 'Printer', authorId: 2 },
  ])
  await db(Reply).createMany([
    { ticketId: 1, body: 'Public' },
    { ticketId: 1, body: 'Draft', draft: true },
  ])
}
