import type { Context } from '../http/context.ts'
import type { Child } from '../view/node.ts'
import { Icon, type IconName } from './icon.tsx'
import { Part } from './part.tsx'
import { hrefWith } from './urls.ts'

/** A panel on this page, under a `name` in the URL, or a link to another page. */
export type Tab = {
  readonly label: string
  readonly icon?: IconName | undefined
  readonly count?: number | string | undefined
} & ({ readonly name: string; readonly content: Child } | { readonly href: string; readonly current?: boolean })

export interface TabsProps {
  /** What they choose between, for screen readers. */
  readonly label: string
  /** Those that are false or null are left out. */
  readonly tabs: readonly (Tab | false | null | undefined)[]
  /** The URL parameter that names the open panel. Default: `tab`. */
  readonly parameter?: string
}

/** Only the open panel is rendered, and each has an address. */
export function Tabs({ label, parameter = 'tab', ...given }: TabsProps, ctx: Context): Child {
  const tabs = given.tabs.filter((tab) => typeof tab === 'object' && tab !== null)
  const panels = tabs.filter((tab) => 'name' in tab)
  const open = panels.find(({ name }) => name === ctx.searchParams.get(parameter)) ?? panels[0]
  const [here] = ctx.localPath(ctx.path).split('?')
  const links = (
    <nav class="tabs" aria-label={label}>
      {tabs.map((tab) => (
        <a
          id={'name' in tab ? `${parameter}-${tab.name}` : undefined}
          href={'name' in tab ? hrefWith(ctx, { [parameter]: tab.name }) : tab.href}
          aria-current={
            ('name' in tab ? tab === open : (tab.current ?? tab.href.split('?')[0] === here)) ? 'page' : undefined
          }
        >
          {tab.icon && <Icon name={tab.icon} />}
          {tab.label}
          {tab.count !== undefined && <span class="badge">{tab.count}</span>}
        </a>
      ))}
    </nav>
  )
  return open ? <Part id={`${parameter}-panels`}>{[links, open.content]}</Part> : links
}

export interface AccordionProps {
  readonly items: readonly { readonly title: Child; readonly content: Child; readonly open?: boolean }[]
  /** With a name, opening one item closes the others. */
  readonly name?: string
}

/** Sections that fold. */
export function Accordion({ items, name }: AccordionProps): Child {
  return (
    <div class="accordion">
      {items.map(({ title, content, open }) => (
        <details name={name} open={open}>
          <summary>
            {title}
            <Icon name="down" />
          </summary>
          <div>{content}</div>
        </details>
      ))}
    </div>
  )
}
