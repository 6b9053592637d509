import { field, page } from 'purlin'
import { User } from 'purlin/auth'
import { Empty, Icon, PageHeading } from 'purlin/ui'
import { Avatar, Presence } from '../../components/person.tsx'
import { When } from '../../components/post.tsx'
import { TicketLink } from '../../components/tickets.tsx'
import { Profile } from '../../models/people.ts'
import { Reply } from '../../models/reply.ts'
import { Ticket } from '../../models/ticket.ts'

const SHOWN = 12

export default page({
  require: 'user',
  params: { id: field.integer() },
  async get(ctx) {
    const user = await ctx.db(User).get(ctx.params.id)
    const profile = await ctx.db(Profile).find(user.id)
    const opened = await ctx.db(Ticket).where({ authorId: user.id }).orderBy('-createdAt').limit(SHOWN).all()
    const replies = await ctx
      .db(Reply)
      .where({ authorId: user.id })
      .with('ticket')
      .orderBy('-createdAt')
      .limit(SHOWN)
      .all()
    const activity = [
      ...opened.map((ticket) => ({ ticket, at: ticket.createdAt, what: ctx.t('Opened the ticket') })),
      ...replies.map(({ ticket, createdAt: at, internal }) => ({
        ticket,
        at,
        what: internal ? ctx.t('Left a note') : ctx.t('Replied'),
      })),
    ].sort((one, other) => other.at.getTime() - one.at.getTime())
    const isOwn = user.id === ctx.user.id
    return (
      <>
        <PageHeading title={user.name} trail={[{ label: ctx.t('People'), href: '/people' }]}>
          <a class="button quiet" href={isOwn ? '/people/me' : `/inbox/${user.id}`}>
            <Icon name={isOwn ? 'edit' : 'mail'} />
            {isOwn ? ctx.t('Your profile') : ctx.t('Write a message')}
          </a>
        </PageHeading>
        <div class="stack medium">
          <section class="card profile">
            <Avatar of={user} large />
            <div>
              <b>{profile?.job}</b> <Presence of={profile} />
              <p class="muted">{profile?.status}</p>
            </div>
          </section>
          <section class="card flush">
            <h2>{ctx.t('Activity')}</h2>
            {activity.length === 0 && <Empty />}
            <ul class="entries">
              {activity.slice(0, SHOWN).map(({ ticket, at, what }) => (
                <li>
                  <div>
                    {ticket && <TicketLink to={ticket} />}
                    <p class="muted">{what}</p>
                  </div>
                  <When at={at} />
                </li>
              ))}
            </ul>
          </section>
        </div>
      </>
    )
  },
})
