import type { Context } from '../http/context.ts'
import type { MenuEntry, MenuLink } from '../http/menu.ts'
import { Head, Title } from '../view/built-ins.ts'
import type { Child } from '../view/node.ts'
import { Flashes } from './flashes.tsx'
import { Icon, type IconName } from './icon.tsx'
import { CommandPalette } from './palette.tsx'
import { Theme } from './theme.tsx'

export interface ShellProps {
  /** The site's name, for its header and its titles. */
  readonly title: string
  /** Where that name leads. Default: `/`. */
  readonly home?: string
  /** Entries before the declared ones. Those that are false or null are left out. */
  readonly menu?: readonly (MenuEntry | false | null | undefined)[]
  /** The declared menu to show. Default: `main`. */
  readonly menuName?: string
  /** Puts the menu at the side, with its icons and groups, gives the content the whole width, and shows toasts. */
  readonly sidebar?: boolean
  /** Adds a command palette with the menu's entries and, given the path of a search page, with what that finds. */
  readonly palette?: boolean | string
  /** What stands at the far end of the header, such as `<Account />`. */
  readonly aside?: Child
  /** The address of the site's icon. Default: `/favicon.ico`. */
  readonly icon?: string
  readonly children?: Child
}

function link({ href, current, icon, label }: MenuLink): Child {
  return (
    <a href={href} aria-current={current ? 'page' : undefined}>
      {icon && <Icon name={icon as IconName} />}
      {label}
    </a>
  )
}

function grouped(items: readonly MenuLink[]): Child {
  return [...new Set(items.map(({ group }) => group))].map((name) => (
    <div>
      {name && <p>{name}</p>}
      {items.filter(({ group }) => group === name).map(link)}
    </div>
  ))
}

/** A whole page in Purlin's look: a header, a menu, the flash messages, and the content. */
export async function Shell(props: ShellProps, ctx: Context): Promise<Child> {
  const { title, home = '/', menu = [], menuName = 'main', sidebar = false, palette, aside, icon, children } = props
  const items = await ctx.menu(
    menuName,
    menu.filter((item) => typeof item === 'object' && item !== null),
  )
  const brand = (
    <a class="brand" href={ctx.localPath(home)}>
      {title}
    </a>
  )
  const commands = items.map(({ label, href, icon, group }) => ({
    label,
    href,
    icon: icon as IconName | undefined,
    hint: group,
  }))
  const search = palette && (
    <CommandPalette commands={commands} search={palette === true ? undefined : ctx.localPath(palette)} />
  )
  const farEnd = aside && <div class="far-end">{aside}</div>
  const content = (
    <main id="content">
      <Flashes toasts={sidebar} />
      {children}
    </main>
  )
  return (
    <Theme>
      <Title site={title} />
      {icon && (
        <Head name="icon">
          <link rel="icon" href={icon} />
        </Head>
      )}
      <a class="skip" href="#content">
        {ctx.t('Skip to the content')}
      </a>
      {sidebar ? (
        <div class="with-sidebar">
          <nav id="purlin-menu" class="sidebar" popover="auto" aria-label={ctx.t('Main')}>
            {brand}
            {grouped(items)}
          </nav>
          <header class="topbar">
            <button type="button" class="plain" popovertarget="purlin-menu">
              <Icon name="menu" label={ctx.t('Menu')} />
            </button>
            {search}
            {farEnd}
          </header>
          {content}
        </div>
      ) : (
        <>
          <header class="masthead">
            {brand}
            {items.length > 0 && <nav aria-label={ctx.t('Main')}>{items.map(link)}</nav>}
            {search}
            {farEnd}
          </header>
          {content}
        </>
      )}
    </Theme>
  )
}

export interface PageHeadingProps {
  /** It is the document's title too. */
  readonly title: string
  /** The way here, outermost first. */
  readonly trail?: readonly { readonly label: string; readonly href: string }[] | undefined
  /** What follows the title on its line, such as a badge. */
  readonly note?: Child
  /** The page's buttons. */
  readonly children?: Child
}

/** A page's title, with the way to it above and its buttons across from it. */
export function PageHeading({ title, trail = [], note, children }: PageHeadingProps, ctx: Context): Child {
  return (
    <div class="heading page-heading">
      <Title>{title}</Title>
      <div>
        {trail.length > 0 && (
          <nav class="trail" aria-label={ctx.t('You are here')}>
            {trail.map(({ label, href }) => [<a href={href}>{label}</a>, <Icon name="next" />])}
          </nav>
        )}
        <h1>
          <bdi>{title}</bdi> {note && <small>{note}</small>}
        </h1>
      </div>
      <div class="actions">{children}</div>
    </div>
  )
}
