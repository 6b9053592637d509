import { type Child, type Context, type MenuEntry, message, Stylesheet } from 'purlin'
import { Account } from 'purlin/auth'
import { LanguageSwitch, Shell } from 'purlin/ui'
import { Desk } from './models/desk.ts'
import { Message } from './models/people.ts'
import { isStaff } from './roles.ts'

const [group, when] = [message('Team'), async (ctx: Context) => isStaff(await ctx.visitor())]

export const menu: MenuEntry[] = [
  { label: message('People'), href: '/people', icon: 'users', group, order: 2 },
  { label: message('On call'), href: '/on-call', icon: 'bell', group, order: 2, when },
  { label: message('Monitor'), href: '/monitor', icon: 'pulse', group, order: 2, when },
  { label: message('Reports'), route: 'reports.index', icon: 'chart', group, order: 2, when },
  { label: message('Administration'), route: 'admin.index', icon: 'settings', group, order: 2 },
]

async function ownEntries(ctx: Context, userId: number): Promise<MenuEntry[]> {
  const desks = await ctx.db(Desk).select('id', 'name').orderBy('name').all()
  const unread = await ctx.db(Message).where({ recipientId: userId, unread: true }).count()
  return [
    { label: ctx.t('Home'), href: '/', icon: 'home' },
    { label: unread > 0 ? ctx.t('Inbox ({unread})', { unread }) : ctx.t('Inbox'), href: '/inbox', icon: 'mail' },
    { label: ctx.t('Search'), href: '/search', icon: 'search' },
    ...desks.map(({ id, name }) => ({
      label: name,
      href: `/desks/${id}`,
      icon: 'inbox',
      group: ctx.t('Desks'),
      order: 1,
    })),
  ]
}

export async function Layout({ children }: { children: Child }, ctx: Context): Promise<Child> {
  const user = await ctx.visitor()
  return (
    <Shell
      title={ctx.t('Help desk')}
      icon="/icon.svg"
      sidebar={user !== null}
      palette={user !== null && '/search/commands'}
      menu={user ? await ownEntries(ctx, user.id) : []}
      aside={user ? <Account /> : <LanguageSwitch />}
    >
      <Stylesheet href="/helpdesk.css" />
      {children}
    </Shell>
  )
}
