import type { Child, Context } from 'purlin'
import { Icon, type IconName, PageHeading, Tabs } from 'purlin/ui'
import { DeskColours } from '../../../components/desk-colours.tsx'
import { Status } from '../../../components/tickets.tsx'
import { currentDesk, currentTicket, may } from '../../../current.ts'

function Action({ name, icon, children }: { name: string; icon: IconName; children: Child }): Child {
  return (
    <button type="submit" class="quiet" name="action" value={name}>
      <Icon name={icon} />
      {children}
    </button>
  )
}

export default async function TicketLayout({ children }: { children: Child }, ctx: Context): Promise<Child> {
  const [ticket, desk, works] = [
    await currentTicket.get(ctx),
    await currentDesk.get(ctx),
    await may(ctx, 'ticket.manage'),
  ]
  const { id, title, bookmarks, subscriptions, status, authorId } = ticket
  const [isBookmarked, isSubscribed] = [bookmarks.length > 0, subscriptions.length > 0]
  const mayClose = status !== 'closed' && (works || authorId === (await ctx.visitor())?.id)
  const tabs = [
    { href: `/tickets/${id}`, label: ctx.t('Conversation'), icon: 'message' },
    { href: `/tickets/${id}/edit`, label: ctx.t('Edit'), icon: 'edit' },
    { href: `/tickets/${id}/history`, label: ctx.t('History'), icon: 'history' },
  ] as const
  return (
    <DeskColours>
      <PageHeading
        title={`#${id} ${title}`}
        note={<Status of={ticket} />}
        trail={[{ label: desk.name, href: `/desks/${desk.id}/table` }]}
      >
        <form class="actions" method="post" action={`/tickets/${id}/action`}>
          <Action name={isBookmarked ? 'forget' : 'bookmark'} icon="bookmark">
            {isBookmarked ? ctx.t('Remove the bookmark') : ctx.t('Bookmark')}
          </Action>
          <Action name={isSubscribed ? 'unsubscribe' : 'subscribe'} icon="bell">
            {isSubscribed ? ctx.t('Unsubscribe') : ctx.t('Subscribe')}
          </Action>
          {mayClose && (
            <Action name="close" icon="check">
              {ctx.t('Mark as solved')}
            </Action>
          )}
        </form>
      </PageHeading>
      {works && <Tabs label={ctx.t('Ticket')} tabs={tabs} />}
      {children}
    </DeskColours>
  )
}
