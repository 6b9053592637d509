import type { Row } from 'purlin'
import { controller } from 'purlin/templates'
import { Comment } from '../../models/comment.ts'
import type { Post } from '../../models/post.ts'

export default controller(async (view, ctx) => {
  const { id: postId } = view.get('post') as Row<typeof Post>
  view.set({ comments: await ctx.db(Comment).where({ postId }).orderBy('createdAt').all() })
  view.form('comment', {
    async valid(values: { name: string; text: string }) {
      await ctx.db(Comment).create({ ...values, postId })
      return ctx.redirect(`${ctx.path}#comments`, { flash: ctx.t('Thank you for your comment.') })
    },
  })
})
