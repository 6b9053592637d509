import { appOf, field, NotFound, page } from 'purlin'
import { atomFeed } from 'purlin/content'
import { Profile } from '../models/people.ts'
import { Ticket } from '../models/ticket.ts'

/** A feed reader cannot sign in, so the key says whose eyes to look with. */
export default page({
  query: { key: field.text({ max: 40 }) },
  async get(ctx) {
    const app = appOf(ctx)
    const profile = await app
      .db(Profile)
      .where({ feedKey: ctx.query.key, user: { disabled: false } })
      .first()
    if (!profile) throw new NotFound()
    ctx.setHeader('cache-control', 'private, no-cache')
    return atomFeed(ctx, {
      title: ctx.t('Help desk'),
      rows: app
        .dbAs({ id: profile.userId })(Ticket)
        .with('author')
        .with('replies', (replies) => replies.orderBy('-id').limit(1))
        .orderBy('-activeAt'),
      entry: ({ id, title, body, author, replies: [latest], createdAt, activeAt }) => ({
        title: `#${id} ${title}`,
        href: `/tickets/${id}`,
        author: author?.name,
        published: createdAt,
        updated: activeAt ?? createdAt,
        summary: latest?.body ?? body,
      }),
    })
  },
})
