import { page } from 'purlin'
import { Commands } from 'purlin/ui'
import { Ticket } from '../../models/ticket.ts'
import { containing, LIST_QUERY } from '../../search.ts'

/** What Ctrl+K finds. */
export default page({
  require: 'user',
  query: { q: LIST_QUERY.q },
  async get(ctx) {
    const found = await ctx.db(Ticket).where(containing(ctx.query.q)).orderBy('-activeAt').limit(8).all()
    return (
      <Commands
        commands={found.map(({ id, title }) => ({
          label: title,
          hint: `#${id}`,
          href: `/tickets/${id}`,
          icon: 'inbox',
        }))}
      />
    )
  },
})
