import { field, rateLimit } from 'purlin'
import { controller } from 'purlin/templates'
import { Post } from '../../models/post.ts'

const filters = [rateLimit({ limit: 20, per: 3600, only: ['post'] })]

export default controller({ params: { slug: field.text() }, filters }, async (view, ctx) => {
  view.set({ post: await ctx.db(Post).get({ slug: ctx.params.slug }) })
})
