import { type Child, type Context, Stylesheet } from 'purlin'
import { Account } from 'purlin/auth'
import { Shell } from 'purlin/ui'

export default function Layout({ children }: { children: Child }, ctx: Context): Child {
  return (
    <Shell title="My app" menu={[{ href: '/notes', label: ctx.t('Notes') }]} aside={<Account />}>
      <Stylesheet href="/app.css" />
      {children}
    </Shell>
  )
}
