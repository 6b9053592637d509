import { allowed, field, model, policy } from 'purlin'
import { Post } from './post.ts'

export const Comment = model(
  'comment',
  {
    post: field.ref(Post, { onDelete: 'cascade' }),
    name: field.text({ max: 60 }),
    text: field.longText({ max: 2000 }),
  },
  { stamps: true },
)

export const commentPolicy = policy(Comment, {
  public: { read: { post: allowed('read') }, create: { post: allowed('read') } },
})
