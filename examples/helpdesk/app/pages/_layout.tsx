import { type Child, type Context, Stylesheet } from 'purlin'
import { Account } from 'purlin/auth'
import { Shell } from 'purlin/ui'

export default async function Layout({ children }: { children: Child }, ctx: Context): Promise<Child> {
  const tickets = (await ctx.visitor()) && { href: '/tickets', label: ctx.t('Tickets') }
  return (
    <Shell name={ctx.t('Help desk')} icon="/icon.svg" menu={[tickets]} aside={<Account />}>
      <Stylesheet href="/helpdesk.css" />
      {children}
    </Shell>
  )
}
