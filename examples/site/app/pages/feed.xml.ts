import { page } from 'purlin'
import { atomFeed } from 'purlin/content'
import { Post } from '../models/post.ts'

export default page({
  get: (ctx) =>
    atomFeed(ctx, {
      title: `Nowhere Hill: ${ctx.t('Logbook')}`,
      href: '/blog',
      rows: ctx.db(Post).orderBy('-day'),
      entry: (post) => ({
        title: ctx.t.pick(post.title),
        href: `/blog/${post.slug}`,
        published: post.day,
        updated: post.updatedAt,
        summary: ctx.t.pick(post.summary),
        markdown: ctx.t.pick(post.body),
      }),
    }),
})
