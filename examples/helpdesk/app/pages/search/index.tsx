import { page } from 'purlin'
import { PageHeading, Pager, Part, paginate } from 'purlin/ui'
import { SearchBox } from '../../components/list-toolbar.tsx'
import { TicketList } from '../../components/tickets.tsx'
import { Ticket } from '../../models/ticket.ts'
import { containing, LIST_QUERY } from '../../search.ts'

export default page({
  require: 'user',
  query: { q: LIST_QUERY.q },
  async get(ctx) {
    const { q } = ctx.query
    const found = await paginate(ctx, ctx.db(Ticket).where(containing(q)).with('desk').orderBy('-activeAt'), {
      size: 15,
    })
    return (
      <>
        <PageHeading title={ctx.t('Search')} />
        <Part id="results" class="stack medium">
          <form>
            <SearchBox text={q} />
          </form>
          <TicketList title={ctx.t.plural('{n} ticket', '{n} tickets', found.total)} tickets={found.items}>
            <Pager {...found} />
          </TicketList>
        </Part>
      </>
    )
  },
})
