import { type Actor, allowed, field, model, policy, sql } from 'purlin'
import { User } from 'purlin/auth'
import { ADMINISTER, deskIds } from '../roles.ts'
import { Category, Desk, Tag } from './desk.ts'
import { Bookmark, Subscription } from './marks.ts'
import { Reply } from './reply.ts'

/** Hooks and jobs write these. */
const KEPT = { write: ADMINISTER } as const

export const Ticket = model(
  'ticket',
  {
    title: field.text({ max: 200 }),
    body: field.longText({ max: 20_000 }).label('Description').help('What did you do, and what happened?'),
    attachments: field.file({ count: 5 }).default([]),
    desk: field.ref(Desk),
    category: field.ref(Category, { onDelete: 'setNull' }).optional(),
    tags: field.manyToMany(Tag),
    priority: field.choice(['low', 'normal', 'high', 'urgent']).default('normal'),
    /** The priority as a number, to sort by. */
    urgency: field
      .integer()
      .computed(
        (column) =>
          sql`case ${column('priority')} when 'urgent' then 1 when 'high' then 2 when 'normal' then 3 else 4 end`,
      ),
    status: field.choice({ open: 'In progress', pending: 'Pending', closed: 'Closed' }).default('open'),
    due: field.date().optional().label('Needed by'),
    shared: field.boolean().default(false).help('Everyone at this desk may read it'),
    pinned: field.boolean().default(false),
    /** Empty if the monitor opened it. */
    author: field.ref(User).optional(),
    assignee: field.ref(User, { onDelete: 'setNull' }).optional(),
    activeAt: field.instant().optional().restricted(KEPT).label('Last activity'),
    waitingSince: field.instant().optional().restricted(KEPT),
    escalated: field.boolean().default(false).restricted(KEPT),
    firstReply: field.integer().optional().restricted(KEPT).label('Seconds to the first reply'),
    closedAt: field.instant().optional().restricted(KEPT),
    get replies() {
      return field.many(Reply)
    },
    get bookmarks() {
      return field.many(Bookmark)
    },
    get subscriptions() {
      return field.many(Subscription)
    },
  },
  { stamps: true, softDelete: true, history: { views: true }, indexes: [['desk', 'status'], ['waitingSince']] },
)

const worked = (user: Actor) => ({ deskId: deskIds(user, 'ticket.manage') })
const led = (user: Actor) => ({ deskId: deskIds(user, 'desk.manage') })

export const ticketPolicy = policy(Ticket, {
  read: (user) => ({ desk: allowed('read'), OR: [worked(user), { authorId: user.id }, { shared: true }] }),
  create: (user) => ({
    authorId: user.id,
    desk: { enabled: true },
    OR: [worked(user), { status: 'open', assigneeId: null, pinned: false }],
  }),
  update: worked,
  history: worked,
  delete: led,
  restore: led,
})
