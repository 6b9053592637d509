import type { Child, Context, StoredFile } from 'purlin'
import { Value } from 'purlin/ui'
import { Ticket } from '../models/ticket.ts'
import { Avatar, Name, type Someone } from './person.tsx'

export function When({ at }: { at: Date | null | undefined }, ctx: Context): Child {
  return (
    at && (
      <time datetime={at.toISOString()} title={ctx.format.dateTime(at)}>
        {ctx.format.relative(at)}
      </time>
    )
  )
}

interface Written {
  readonly author: Someone
  readonly authorId: number | null
  readonly body: string
  readonly createdAt: Date
  readonly attachments?: readonly StoredFile[]
  readonly internal?: boolean
}

/** A ticket's description, a reply or a direct message. */
export function Post({ of, id }: { of: Written; id?: string }, ctx: Context): Child {
  const { author, authorId, body, createdAt, attachments = [], internal } = of
  return (
    <article class={['card post', internal && 'internal']} id={id}>
      <header>
        <Avatar of={author} />
        <strong>{authorId === null ? ctx.t('Monitor') : <Name of={author} />}</strong>
        {internal && <span class="badge warning">{ctx.t('Internal note')}</span>}
        <When at={createdAt} />
      </header>
      <p class="prose" dir="auto">
        {body}
      </p>
      {attachments.length > 0 && (
        <p class="actions">
          <Value field={Ticket.fields.attachments} value={attachments} />
        </p>
      )}
    </article>
  )
}
