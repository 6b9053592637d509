import { type Actor, allowed, field, model, policy } from 'purlin'
import { ADMINISTER, deskIds } from '../roles.ts'
import { Desk } from './desk.ts'
import { Ticket } from './ticket.ts'

const STATES = { unknown: 'Not checked yet', up: 'Working', down: 'Failing' }

export const Check = model('check', {
  name: field.text({ max: 80 }),
  desk: field.ref(Desk, { onDelete: 'cascade' }).help('It gets the ticket, and its people on call the alert.'),
  kind: field.choice({ http: 'HTTP', tcp: 'TCP', sql: 'SQL' }),
  // An address can hold a password.
  target: field
    .text({ max: 2000 })
    .restricted({ read: ADMINISTER })
    .help('A URL; a host and port, like db.example.com:5432; or a query that must give a row.'),
  expected: field.text().optional().help('A text that the page, or the first value of the row, must contain.'),
  connection: field.text({ max: 60 }).default('main').help('For SQL, the name of a configured database.'),
  minutes: field.integer({ min: 1, max: 1440 }).default(5).label('Minutes between checks'),
  enabled: field.boolean().default(true).label('Switched on'),
  state: field.choice(STATES).default('unknown'),
  checkedAt: field.instant().optional(),
  milliseconds: field.integer().optional(),
  get events() {
    return field.many(CheckEvent)
  },
})

/** A change of a check's state. */
export const CheckEvent = model('checkEvent', {
  check: field.ref(Check, { onDelete: 'cascade' }),
  at: field.instant().index(),
  state: field.choice(STATES),
  detail: field.text({ max: 200 }).optional(),
  ticket: field.ref(Ticket, { onDelete: 'setNull' }).optional(),
})

// A check makes the server call any address or run any query, so no permission can open it to others.
const administers = (user: Actor) => user.can(ADMINISTER)

export const monitorPolicies = [
  policy(Check, {
    read: (user) => ({ deskId: deskIds(user, 'ticket.manage') }),
    create: administers,
    update: administers,
    delete: administers,
  }),
  policy(CheckEvent, { read: () => ({ check: allowed('read') }) }),
]
