import type { HasDb } from 'purlin'
import { Desk } from '../models/desk.ts'
import { Ticket } from '../models/ticket.ts'
import { membersOf } from '../roles.ts'

/** A desk's first and second on call. One who has lost their role or their account since, as in the admin, is not. */
export async function onCallAt(ctx: HasDb, deskId: number) {
  const { firstOnCallId, secondOnCallId } = await ctx.db.sudo()(Desk).get(deskId)
  const ids = [firstOnCallId, secondOnCallId]
  const agents = await (await membersOf(ctx, deskId))
    .where({ id: { in: ids } })
    .select('id', 'name')
    .all()
  const [first, second] = ids.map((id) => agents.find((agent) => agent.id === id))
  return { first, second }
}

/** Someone who is no longer an agent of a desk is not on call there, and their unsolved tickets are free to take. */
export async function relieve(ctx: HasDb, deskId: number, userId: number): Promise<void> {
  if (await (await membersOf(ctx, deskId)).find(userId)) return
  const db = ctx.db.sudo()
  await db(Desk).where({ id: deskId, firstOnCallId: userId }).updateMany({ firstOnCallId: null })
  await db(Desk).where({ id: deskId, secondOnCallId: userId }).updateMany({ secondOnCallId: null })
  const theirs = db(Ticket).where({ deskId, assigneeId: userId, status: { ne: 'closed' } })
  await theirs.updateMany({ assigneeId: null })
}
