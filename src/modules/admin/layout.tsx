import type { Context } from '../../http/context.ts'
import type { MenuEntry } from '../../http/menu.ts'
import type { RequestContext } from '../../http/request-context.ts'
import { Shell } from '../../ui/shell.tsx'
import { Stylesheet } from '../../view/built-ins.ts'
import type { Child } from '../../view/node.ts'
import { Account } from '../auth/pages/sign-in.tsx'
import { hasAuth } from './people/models.tsx'
import { exportsOf, readableResources } from './resource.ts'

/** An app may have nothing but its admin, or have the admin at `/`. */
function siteHome(ctx: Context): string | false {
  const page = (ctx as RequestContext).site.router.pageAt('/')
  return page !== undefined && page.info.module !== ctx.route?.module && '/'
}

export async function AdminLayout({ children }: { readonly children: Child }, ctx: Context): Promise<Child> {
  const { name, title, home = siteHome(ctx) } = exportsOf(ctx).config
  const user = await ctx.visitor()
  const models = (await readableResources(ctx)).flatMap(({ info, options, icon }): MenuEntry[] => {
    const { group, pluralLabel: label = info.pluralLabel } = options
    return group === false
      ? []
      : [{ label, route: '.list', params: { model: info.name }, icon, group, order: group ? 1 : 0 }]
  })
  return (
    <Shell
      sidebar
      title={ctx.t(title)}
      home={ctx.url('.index')}
      menuName={name}
      menu={[
        home !== false && { label: ctx.t('View the site'), href: home, icon: 'external', order: -2 },
        { label: ctx.t('Dashboard'), route: '.index', icon: 'home', order: -1 },
        ...models,
      ]}
      palette={ctx.url('.search')}
      aside={hasAuth(ctx) ? <Account /> : <span class="account">{user?.name}</span>}
    >
      <Stylesheet href="/_purlin/ui/admin.css" />
      {children}
    </Shell>
  )
}
