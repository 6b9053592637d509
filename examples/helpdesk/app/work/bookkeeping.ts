import { appOf, hooks } from 'purlin'
import { Category } from '../models/desk.ts'
import { Subscription } from '../models/marks.ts'
import { Reply } from '../models/reply.ts'
import { Ticket } from '../models/ticket.ts'
import { membersOf } from '../roles.ts'

export const ticketHooks = hooks(Ticket, {
  beforeSave(values, event) {
    const now = appOf(event).clock.now()
    if (!event.previous) Object.assign(values, { activeAt: now, waitingSince: now })
    if (values.status === undefined || values.status === event.previous?.status) return
    values.activeAt = now
    values.closedAt = values.status === 'closed' ? now : null
    if (values.status !== 'open') Object.assign(values, { waitingSince: null, escalated: false })
  },

  async validate({ deskId = 0, categoryId = null, assigneeId = null }, event) {
    const { db, previous } = event
    const isNew = (value: number | null, before?: number | null): value is number =>
      value !== null && (value !== before || deskId !== previous?.deskId)
    const strayCategory =
      isNew(categoryId, previous?.categoryId) && !(await db.sudo()(Category).where({ id: categoryId, deskId }).exists())
    const strayAssignee =
      isNew(assigneeId, previous?.assigneeId) && !(await (await membersOf(event, deskId)).find(assigneeId))
    return {
      categoryId: strayCategory && 'This category belongs to another desk.',
      assigneeId: strayAssignee && 'This person is not an agent of the desk.',
    }
  },

  async afterSave({ id, authorId, assigneeId }, { db, previous }) {
    const joining = [!previous && authorId, assigneeId !== previous?.assigneeId && assigneeId]
    for (const userId of joining) if (userId) await db.sudo()(Subscription).upsert({ ticketId: id, userId })
  },
})

export const replyHooks = hooks(Reply, {
  async afterSave({ ticketId, authorId, internal, createdAt }, { db, user, previous }) {
    if (previous) return
    await db.sudo()(Subscription).upsert({ ticketId, userId: authorId })
    // A customer could tell from the ticket that a note had been written.
    if (internal) return
    const tickets = db.sudo()(Ticket)
    const ticket = await tickets.lock().get(ticketId)
    const waited = Math.round((createdAt.getTime() - ticket.createdAt.getTime()) / 1000)
    const changes = user?.can('ticket.manage', ticket.deskId)
      ? { waitingSince: null, escalated: false, firstReply: ticket.firstReply ?? waited }
      : { waitingSince: ticket.waitingSince ?? createdAt, status: 'open' as const }
    await tickets.update(ticketId, { ...changes, activeAt: createdAt })
  },
})
