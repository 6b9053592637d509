import { controller } from 'purlin/templates'
import { Post } from '../../models/post.ts'

export default controller(async (view, ctx) => {
  view.set({ posts: await ctx.db(Post).orderBy('-day').limit(3).all() })
})
