import type { Context } from '../http/context.ts'
import type { MenuEntry } from '../http/menu.ts'
import { Head, Title } from '../view/built-ins.ts'
import type { Child } from '../view/node.ts'
import { Flashes } from './flashes.tsx'
import { Theme } from './theme.tsx'

export interface ShellProps {
  /** The site's name, for its header and its titles. */
  readonly name: string
  /** Entries before the declared ones of the main menu. Those that are false or null are left out. */
  readonly menu?: readonly (MenuEntry | false | null | undefined)[]
  /** What stands at the far end of the header, such as `<Account />`. */
  readonly aside?: Child
  /** The address of the site's icon. Without one, browsers are told not to look for any. */
  readonly icon?: string
  readonly children?: Child
}

/** A whole page in Purlin's look: a header with a menu, the flash messages, and the content. */
export async function Shell(
  { name, menu = [], aside, icon = 'data:,', children }: ShellProps,
  ctx: Context,
): Promise<Child> {
  const items = await ctx.menu(
    'main',
    menu.filter((item) => typeof item === 'object' && item !== null),
  )
  return (
    <Theme>
      <Title site={name} />
      <Head name="icon">
        <link rel="icon" href={icon} />
      </Head>
      <a class="skip" href="#content">
        {ctx.t('Skip to the content')}
      </a>
      <header class="masthead">
        <a class="brand" href={ctx.localPath('/')}>
          {name}
        </a>
        {items.length > 0 && (
          <nav aria-label={ctx.t('Main')}>
            {items.map((item) => (
              <a href={item.href} aria-current={item.current ? 'page' : undefined}>
                {item.label}
              </a>
            ))}
          </nav>
        )}
        {aside}
      </header>
      <main id="content">
        <Flashes />
        {children}
      </main>
    </Theme>
  )
}
