import { field, model, policy } from 'purlin'

export const Post = model(
  'post',
  {
    title: field.translated({ max: 120 }),
    slug: field.text({ max: 80, pattern: /^[a-z0-9-]+$/ }).unique(),
    day: field.date(),
    picture: field.choice(['moon', 'saturn', 'comet', 'meteors', 'galaxy', 'aurora']),
    summary: field.translated({ max: 240 }),
    body: field.translated({ long: true }),
    published: field.boolean().default(false),
  },
  { stamps: true, history: true, display: 'title' },
)

export const postPolicy = policy(Post, { public: { read: { published: true } } })
