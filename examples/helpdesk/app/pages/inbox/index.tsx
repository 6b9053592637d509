import { page } from 'purlin'
import { Empty, Icon, PageHeading, Pager, paginate } from 'purlin/ui'
import { Avatar } from '../../components/person.tsx'
import { When } from '../../components/post.tsx'
import { Message } from '../../models/people.ts'

export default page({
  require: 'user',
  async get(ctx) {
    const { id } = ctx.user
    // A conversation has a last message each way, of which the later stands for it.
    const ends = await ctx
      .db(Message)
      .groupBy('senderId', 'recipientId')
      .aggregate({ last: { max: 'id' } })
      .orderBy('last')
      .all()
    const lastWith = new Map(
      ends.map(({ senderId, recipientId, last }) => [senderId === id ? recipientId : senderId, last]),
    )
    const lasts = ctx.db(Message).where({ id: { in: [...lastWith.values()] } })
    const found = await paginate(ctx, lasts.with('sender', 'recipient').orderBy('-id'))
    return (
      <div class="medium">
        <PageHeading title={ctx.t('Inbox')}>
          <a class="button quiet" href="/people">
            <Icon name="edit" />
            {ctx.t('Write a message')}
          </a>
        </PageHeading>
        <div class="card flush">
          {found.total === 0 && <Empty />}
          <ul class="entries inbox">
            {found.items.map(({ senderId, recipientId, sender, recipient, body, unread, createdAt }) => {
              const [otherId, other] = senderId === id ? [recipientId, recipient] : [senderId, sender]
              return (
                <li>
                  <Avatar of={other} />
                  <div>
                    <a href={`/inbox/${otherId}`}>{other?.name ?? ctx.t('Someone')}</a>{' '}
                    {unread && recipientId === id && <span class="badge info">{ctx.t('Unread')}</span>}
                    <p class="muted">{body.slice(0, 200)}</p>
                  </div>
                  <When at={createdAt} />
                </li>
              )
            })}
          </ul>
          <Pager {...found} />
        </div>
      </div>
    )
  },
})
