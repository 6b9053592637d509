import { type Actor, field, model, policy } from 'purlin'
import { User } from 'purlin/auth'
import { deskIds } from '../roles.ts'
import { Category, Desk } from './desk.ts'
import { Ticket } from './ticket.ts'

/** A ticket that is opened later, once or again and again. */
export const Schedule = model('schedule', {
  title: Ticket.fields.title,
  body: field.longText({ max: 20_000 }).label('Description'),
  priority: Ticket.fields.priority,
  desk: field.ref(Desk, { onDelete: 'cascade' }),
  category: field.ref(Category, { onDelete: 'setNull' }).optional(),
  author: field.ref(User, { onDelete: 'cascade' }),
  assignee: field.ref(User, { onDelete: 'setNull' }).optional(),
  firstDay: field.date(),
  time: field.time().default('09:00:00'),
  timeZone: field.timeZone(),
  repeat: field.choice(['never', 'daily', 'weekdays', 'weekly', 'monthly']).default('never'),
  /** The day of the last ticket that it opened. */
  lastDay: field.date().optional(),
})

const worked = (user: Actor) => ({ deskId: deskIds(user, 'ticket.manage') })

export const schedulePolicy = policy(Schedule, {
  read: worked,
  create: (user) => ({ ...worked(user), authorId: user.id }),
  update: worked,
  delete: worked,
})
