import { page } from 'purlin'
import { Icon, PageHeading } from 'purlin/ui'
import { TicketList } from '../components/tickets.tsx'
import { Desk } from '../models/desk.ts'
import { Ticket } from '../models/ticket.ts'

export default page({
  require: 'user',
  async get(ctx) {
    const { id, name } = ctx.user
    const desks = await ctx.db(Desk).orderBy('name').all()
    const unsolved = ctx.db(Ticket).where({ status: { ne: 'closed' } })
    const counts = await unsolved
      .groupBy('deskId')
      .aggregate({ count: { count: '*' } })
      .all()
    const mine = unsolved.where({ OR: [{ assigneeId: id }, { authorId: id }] })
    const bookmarked = ctx.db(Ticket).where({ bookmarks: { some: {} } })
    const latest = (tickets: typeof mine) => tickets.with('desk').orderBy('-activeAt').limit(15).all()
    return (
      <>
        <PageHeading title={ctx.t('Hello, {name}', { name })}>
          {(await ctx.db(Desk).may('create')) && (
            <a class="button quiet" href="/desks/new">
              <Icon name="add" />
              {ctx.t('New desk')}
            </a>
          )}
        </PageHeading>
        <div class="stack">
          <div class="tiles">
            {desks.map((desk) => (
              <a class="card tile banner" href={`/desks/${desk.id}`} style={{ '--banner': desk.banner }}>
                <strong>{desk.name}</strong>
                <span>
                  {desk.enabled
                    ? ctx.t.plural(
                        '{n} unsolved ticket',
                        '{n} unsolved tickets',
                        counts.find(({ deskId }) => deskId === desk.id)?.count ?? 0,
                      )
                    : ctx.t('Switched off')}
                </span>
              </a>
            ))}
          </div>
          <div class="halves">
            <TicketList title={ctx.t('Your tickets')} tickets={await latest(mine)} />
            <TicketList title={ctx.t('Bookmarks')} tickets={await latest(bookmarked)} />
          </div>
        </div>
      </>
    )
  },
})
