import { page } from 'purlin'
import { Empty, Pager, Part, paginate } from 'purlin/ui'
import { ListToolbar } from '../../../components/list-toolbar.tsx'
import { Post } from '../../../components/post.tsx'
import { Status, TicketLink } from '../../../components/tickets.tsx'
import { currentDesk } from '../../../current.ts'
import { LIST_QUERY, matching } from '../../../search.ts'

export default page({
  require: 'user',
  query: LIST_QUERY,
  async get(ctx) {
    const { id } = await currentDesk.get(ctx)
    const tickets = matching(ctx, ctx.user.id, id, ctx.query)
      .with('author')
      .with('replies', (replies) => replies.with('author').orderBy('-id').limit(1))
      .withCount('replies')
    const found = await paginate(ctx, tickets.orderBy('-pinned', '-activeAt'), { size: 10 })
    return (
      <Part id="tickets" class="stack">
        <div class="card flush">
          <ListToolbar query={ctx.query} />
          {found.total === 0 && <Empty>{ctx.t('Nothing matches.')}</Empty>}
        </div>
        {found.items.map((ticket) => (
          <section class="card flush thread">
            <h2>
              <TicketLink to={ticket} /> <Status of={ticket} />
              <small class="muted">{ctx.t.plural('{n} reply', '{n} replies', ticket.repliesCount)}</small>
            </h2>
            {[ticket, ...ticket.replies].map((post) => (
              <Post of={post} />
            ))}
          </section>
        ))}
        <Pager {...found} />
      </Part>
    )
  },
})
