import { appOf, hooks, Invalid, message } from 'purlin'
import { Category, Tag } from '../models/desk.ts'
import { Subscription } from '../models/marks.ts'
import { Reply } from '../models/reply.ts'
import { Ticket } from '../models/ticket.ts'
import { membersOf } from '../roles.ts'

export const ticketHooks = hooks(Ticket, {
  beforeSave(values, event) {
    const now = appOf(event).clock.now()
    if (!event.previous) {
      values.authorId ??= event.user?.id ?? null
      // What agents write down for their own desk, such as a notice, keeps no customer waiting.
      const isOwn = values.authorId === event.user?.id && event.user?.can('ticket.manage', values.deskId)
      Object.assign(values, { activeAt: now, waitingSince: isOwn ? null : now })
    }
    if (values.status === undefined || values.status === event.previous?.status) return
    values.activeAt = now
    values.closedAt = values.status === 'closed' ? now : null
    if (values.status !== 'open') Object.assign(values, { waitingSince: null, escalated: false })
    else if (event.previous) values.waitingSince ??= now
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

  async afterSave({ id, deskId, authorId, assigneeId }, { db, previous }) {
    // Links are written after validate has run.
    const mistagged = db
      .sudo()(Ticket)
      .where({ id, tags: { some: { deskId: { ne: deskId } } } })
    if (await mistagged.exists())
      throw new Invalid([{ field: 'tags', message: message('A tag belongs to another desk.') }])
    const joining = [!previous && authorId, assigneeId !== previous?.assigneeId && assigneeId]
    for (const userId of joining) if (userId) await db.sudo()(Subscription).upsert({ ticketId: id, userId })
  },
})

export const tagHooks = hooks(Tag, {
  validate: ({ deskId }, { previous }) => ({
    deskId: previous && deskId !== previous.deskId && 'A tag cannot move to another desk.',
  }),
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
    const firstReply = ticket.firstReply ?? (authorId === ticket.authorId ? null : waited)
    const changes = user?.can('ticket.manage', ticket.deskId)
      ? { waitingSince: null, escalated: false, firstReply }
      : { waitingSince: ticket.waitingSince ?? createdAt, status: 'open' as const }
    await tickets.update(ticketId, { ...changes, activeAt: createdAt })
  },
})
