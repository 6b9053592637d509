import { type App, defineModule, type Module } from 'purlin'
import { User } from 'purlin/auth'
import type { content } from 'purlin/content'
import { Comment } from '../app/models/comment.ts'
import { Post } from '../app/models/post.ts'
import { PAGES } from './pages.ts'
import { POSTS } from './posts.ts'

type Pages = ReturnType<typeof content>

const EDITOR = { email: 'editor@example.com', name: 'Night editor', password: 'clear skies tonight', admin: true }

async function seed(app: App, { models: { Page } }: Pages): Promise<void> {
  await app.createUser(EDITOR)
  for (const page of PAGES) await app.db(Page).create(page)
  for (const [at, { comments = [], ...post }] of POSTS.entries()) {
    const day = new Date(app.clock.now().getTime() - (at * 9 + 2) * 86_400_000).toISOString().slice(0, 10)
    const { id: postId } = await app.db(Post).create({ ...post, day, published: true })
    for (const comment of comments) await app.db(Comment).create({ ...comment, postId })
  }
}

/** In development, fills an empty database with an editor, pages and posts, and says how to sign in. */
export function demo(pages: Pages): Module {
  return defineModule({
    name: 'demo',
    async start(app) {
      if (app.mode !== 'development') return
      if (!(await app.db(User).exists())) await app.db.transaction(() => seed(app, pages))
      if (await app.db(User).find({ email: EDITOR.email }))
        console.log(`Sign in at /admin as ${EDITOR.email} with the password "${EDITOR.password}".`)
    },
  })
}
