import { page } from 'purlin'
import { RichText } from 'purlin/content'
import { Icon } from 'purlin/ui'
import { TicketList } from '../../../components/tickets.tsx'
import { currentDesk } from '../../../current.ts'
import { Link, Template } from '../../../models/desk.ts'
import { Ticket } from '../../../models/ticket.ts'

export default page({
  require: 'user',
  async get(ctx) {
    const { id: deskId, welcome } = await currentDesk.get(ctx)
    const pinned = await ctx
      .db(Ticket)
      .where({ deskId, pinned: true })
      .with('desk')
      .orderBy('-activeAt')
      .limit(10)
      .all()
    const templates = await ctx.db(Template).where({ deskId }).all()
    const links = await ctx.db(Link).where({ deskId }).all()
    const lists = [
      [
        ctx.t('Common requests'),
        'add',
        templates.map(({ id, name }) => ({ name, url: `/desks/${deskId}/new?template=${id}` })),
      ],
      [ctx.t('Links'), 'external', links],
    ] as const
    return (
      <div class="split">
        <div class="stack">
          {welcome && (
            <section class="card">
              <RichText text={welcome} />
            </section>
          )}
          <TicketList title={ctx.t('Pinned to the top')} tickets={pinned} />
        </div>
        <div class="stack">
          {lists.map(
            ([title, icon, items]) =>
              items.length > 0 && (
                <section class="card flush">
                  <h2>{title}</h2>
                  <ul class="entries">
                    {items.map(({ name, url }) => (
                      <li>
                        <a href={url}>{name}</a>
                        <Icon name={icon} />
                      </li>
                    ))}
                  </ul>
                </section>
              ),
          )}
        </div>
      </div>
    )
  },
})
