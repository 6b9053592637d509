import { Form, field, form, page, rateLimit } from 'purlin'
import { User } from 'purlin/auth'
import { PageHeading, Pager, paginate } from 'purlin/ui'
import { Post } from '../../components/post.tsx'
import { Message } from '../../models/people.ts'

const MessageForm = form(Message, ['body'], { controls: { body: { attributes: { rows: 3 } } } })

export default page({
  require: 'user',
  params: { id: field.integer() },
  filters: [rateLimit({ limit: 60, per: 600, by: 'user', only: ['post'] })],
  async get(ctx) {
    const other = await ctx.db(User).get(ctx.params.id)
    const [received, sent] = [
      { senderId: other.id, recipientId: ctx.user.id },
      { senderId: ctx.user.id, recipientId: other.id },
    ]
    await ctx.db
      .sudo()(Message)
      .where({ ...received, unread: true })
      .updateMany({ unread: false })
    const messages = await paginate(
      ctx,
      ctx
        .db(Message)
        .where({ OR: [received, sent] })
        .with('sender')
        .orderBy('-id'),
    )
    return (
      <div class="medium">
        <PageHeading title={other.name} trail={[{ label: ctx.t('Inbox'), href: '/inbox' }]} />
        <div class="stack">
          <Pager {...messages} total={undefined} />
          {messages.items.toReversed().map((one) => (
            <Post of={{ ...one, author: one.sender, authorId: one.senderId }} />
          ))}
          <section class="card">
            <Form of={MessageForm.blank()} submit={ctx.t('Send')} />
          </section>
        </div>
      </div>
    )
  },
  post: (ctx) =>
    MessageForm.submit(ctx, {
      async valid({ body }) {
        const other = await ctx.db(User).get(ctx.params.id)
        await ctx.db(Message).create({ body, senderId: ctx.user.id, recipientId: other.id })
        return ctx.redirect(ctx.path)
      },
    }),
})
