import { page } from 'purlin'
import { contentEntries, entriesOf, sitemap } from 'purlin/content'
import { Post } from '../models/post.ts'

export default page({
  get(ctx) {
    const posts = entriesOf(ctx.db(Post), (post) => ({ href: `/blog/${post.slug}`, updated: post.updatedAt }))
    return sitemap(ctx, ['/', '/blog', '/contact', contentEntries(ctx), posts])
  },
})
