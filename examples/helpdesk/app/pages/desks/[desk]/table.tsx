import { page } from 'purlin'
import { DataTable, Pager, Part, paginate, sortOf } from 'purlin/ui'
import { ListToolbar } from '../../../components/list-toolbar.tsx'
import { Person } from '../../../components/person.tsx'
import { When } from '../../../components/post.tsx'
import { Priority, Status, TicketLink } from '../../../components/tickets.tsx'
import { currentDesk } from '../../../current.ts'
import { LIST_QUERY, matching } from '../../../search.ts'

export default page({
  require: 'user',
  query: LIST_QUERY,
  async get(ctx) {
    const { id } = await currentDesk.get(ctx)
    const sort = sortOf(ctx, ['id', 'status', 'urgency', 'assignee.name', 'due', 'activeAt']) ?? '-activeAt'
    const tickets = matching(ctx, ctx.user.id, id, ctx.query).with('assignee').orderBy('-pinned', sort)
    const found = await paginate(ctx, tickets, { sizes: [20, 100] })
    return (
      <Part id="tickets" class="card flush">
        <ListToolbar query={ctx.query} />
        <DataTable
          label={ctx.t('Tickets')}
          rows={found.items}
          sort={sort}
          empty={ctx.t('Nothing matches.')}
          columns={[
            { label: ctx.t('Ticket'), sort: 'id', cell: (ticket) => <TicketLink to={ticket} /> },
            { label: ctx.t('Status'), sort: 'status', cell: (ticket) => <Status of={ticket} /> },
            { label: ctx.t('Priority'), sort: 'urgency', cell: (ticket) => <Priority of={ticket} /> },
            { label: ctx.t('Assignee'), sort: 'assignee.name', cell: (ticket) => <Person of={ticket.assignee} /> },
            {
              label: ctx.t('Needed by'),
              sort: 'due',
              cell: ({ due }) => ctx.format.date(due, { day: 'numeric', month: 'short' }),
            },
            { label: ctx.t('Last activity'), sort: 'activeAt', cell: (ticket) => <When at={ticket.activeAt} /> },
          ]}
        />
        <Pager {...found} />
      </Part>
    )
  },
})
