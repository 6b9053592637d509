import type { Child, Context } from 'purlin'
import { User } from 'purlin/auth'
import { currentTicket } from '../current.ts'
import { Ticket } from '../models/ticket.ts'
import { Person } from './person.tsx'
import { When } from './post.tsx'
import { Priority } from './tickets.tsx'

export async function TicketFacts(_props: object, ctx: Context): Promise<Child> {
  const ticket = await currentTicket.get(ctx)
  const { deskId, category, tags, due, shared } = ticket
  const facts = [
    [ctx.t('Priority'), <Priority of={ticket} />],
    [ctx.t('Assignee'), <Person of={ticket.assignee} />],
    [ctx.t('Category'), category?.name],
    [ctx.t('Needed by'), ctx.format.date(due)],
    [
      ctx.t('Tags'),
      tags.length > 0 &&
        tags.map(({ id, name }) => [
          <a class="badge" href={`/desks/${deskId}/table?tag=${id}`}>
            {name}
          </a>,
          ' ',
        ]),
    ],
    [ctx.t('Privacy'), shared ? ctx.t('Everyone at this desk may read it') : ctx.t('Only its author and the agents')],
  ]
  return (
    <section class="card">
      <dl class="facts">{facts.map(([name, value]) => value && [<dt>{name}</dt>, <dd>{value}</dd>])}</dl>
    </section>
  )
}

export async function SeenBy(_props: object, ctx: Context): Promise<Child> {
  const { id } = await currentTicket.get(ctx)
  const views = await ctx.db.history(Ticket, id).views({ limit: 100 })
  const latest = views.filter(({ userId }, at) => views.findIndex((view) => view.userId === userId) === at)
  const users = await ctx
    .db(User)
    .where({ id: { in: latest.map(({ userId }) => userId) } })
    .all()
  return (
    <section class="card flush">
      <h2>{ctx.t('Seen by')}</h2>
      <ul class="entries">
        {latest.map(({ userId, at }) => (
          <li>
            <Person of={users.find((user) => user.id === userId)} />
            <When at={at} />
          </li>
        ))}
      </ul>
    </section>
  )
}
