import { controller } from 'purlin/templates'
import { paginate } from 'purlin/ui'
import { Post } from '../../models/post.ts'

export default controller(async (view, ctx) => {
  view.set({ posts: await paginate(ctx, ctx.db(Post).orderBy('-day'), { size: 6 }) })
})
