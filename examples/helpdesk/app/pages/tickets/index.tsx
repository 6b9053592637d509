import { type Child, type Context, field, page, Title } from 'purlin'
import { Pager } from 'purlin/ui'
import { Day } from '../../components/day.tsx'
import { StatusBadge, statusName } from '../../components/status.tsx'
import { STATUSES, Ticket } from '../../models/ticket.ts'

export default page({
  require: 'user',
  query: {
    page: field.integer({ min: 1 }).default(1),
    status: field.choice(STATUSES).optional(),
    search: field.text().optional(),
  },
  async get(ctx) {
    const { page: number, status, search } = ctx.query
    const { items, total, pages } = await ctx
      .db(Ticket)
      .where(status ? { status } : {})
      .where(search ? { OR: [{ title: { contains: search } }, { body: { contains: search } }] } : {})
      .with('author')
      .withCount('replies')
      .orderBy('-createdAt')
      .page({ number, size: 10 })

    return (
      <>
        <Title>{ctx.t('Tickets')}</Title>
        <div class="heading">
          <h1>{ctx.t('Tickets')}</h1>
          <a class="button" href="/tickets/new">
            {ctx.t('New ticket')}
          </a>
        </div>
        <Search status={status} search={search} total={total} />
        <div class="card">
          {items.length === 0 ? (
            <p class="empty">{ctx.t('No tickets here.')}</p>
          ) : (
            <table>
              <thead>
                <tr>
                  <th>{ctx.t('Ticket')}</th>
                  <th>{ctx.t('Status')}</th>
                  <th class="wide">{ctx.t('Replies')}</th>
                  <th class="wide">{ctx.t('Opened')}</th>
                </tr>
              </thead>
              <tbody>
                {items.map((ticket) => (
                  <tr>
                    <td>
                      <a href={`/tickets/${ticket.id}`}>{ticket.title}</a>
                      <div class="muted">
                        #{ticket.id} · {ticket.author?.name}
                      </div>
                    </td>
                    <td>
                      <StatusBadge status={ticket.status} />
                    </td>
                    <td class="wide">{ticket.repliesCount}</td>
                    <td class="wide">
                      <Day of={ticket.createdAt} />
                    </td>
                  </tr>
                ))}
              </tbody>
            </table>
          )}
        </div>
        <Pager number={number} pages={pages} />
      </>
    )
  },
})

function Search(props: { status: string | null; search: string | null; total: number }, ctx: Context): Child {
  return (
    <form class="actions search">
      <input
        type="search"
        name="search"
        value={props.search}
        aria-label={ctx.t('Search')}
        placeholder={ctx.t('Search')}
      />
      <select name="status" aria-label={ctx.t('Status')}>
        <option value="">{ctx.t('Any status')}</option>
        {STATUSES.map((status) => (
          <option value={status} selected={status === props.status}>
            {statusName(status, ctx)}
          </option>
        ))}
      </select>
      <button type="submit" class="quiet">
        {ctx.t('Filter')}
      </button>
      <span class="muted">{ctx.t.plural('{n} ticket', '{n} tickets', props.total)}</span>
    </form>
  )
}
