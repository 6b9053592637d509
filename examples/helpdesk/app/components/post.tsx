import type { Child, Context } from 'purlin'
import { Day } from './day.tsx'

interface PostProps {
  author: { name: string } | null
  createdAt: Date
  body: string
}

/** One message in a ticket's conversation. */
export function Post({ author, createdAt, body }: PostProps, ctx: Context): Child {
  const name = author?.name ?? ctx.t('Unknown')
  return (
    <article class="card post">
      <header>
        <span class="initial" aria-hidden="true">
          {[...name][0]}
        </span>
        <strong>{name}</strong>
        <span class="muted">
          <Day of={createdAt} />
        </span>
      </header>
      <p class="prose">{body}</p>
    </article>
  )
}
