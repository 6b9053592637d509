import { type Context, Forbidden, perRequest } from 'purlin'
import { Category, Desk, Tag } from './models/desk.ts'
import { Ticket } from './models/ticket.ts'
import { membersOf } from './roles.ts'

/** The ticket that the address names. Reading it records that the visitor has seen it. */
export const currentTicket = perRequest((ctx) =>
  ctx
    .db(Ticket)
    .with('author', 'assignee', 'category', 'tags', 'bookmarks', 'subscriptions')
    .get(Number(ctx.params.id)),
)

/** The desk that the address names, or else that of its ticket. */
export const currentDesk = perRequest(async (ctx) =>
  ctx.db(Desk).get(ctx.params.desk ? Number(ctx.params.desk) : (await currentTicket.get(ctx)).deskId),
)

export async function may(ctx: Context, permission: string): Promise<boolean> {
  return (await ctx.visitor())?.can(permission, (await currentDesk.get(ctx)).id) ?? false
}

/** The desk, for a page that needs a permission within it. */
export async function deskFor(ctx: Context, permission: string) {
  if (!(await may(ctx, permission))) throw new Forbidden()
  return currentDesk.get(ctx)
}

const deskId = async (ctx: Context): Promise<number> => (await currentDesk.get(ctx)).id

// The controls of a form that offer only what the desk has.
export const categories = { options: async (ctx: Context) => ctx.db(Category).where({ deskId: await deskId(ctx) }) }
export const tags = { options: async (ctx: Context) => ctx.db(Tag).where({ deskId: await deskId(ctx) }) }
export const agents = { options: async (ctx: Context) => membersOf(ctx, await deskId(ctx)) }
