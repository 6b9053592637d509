import type { Awaitable } from '../core/awaitable.ts'
import { PurlinError } from '../core/errors.ts'
import type { Message } from '../core/message.ts'
import { refuseUnknownOptions } from '../core/options.ts'
import type { PathValues } from '../core/url-values.ts'
import type { Context } from './context.ts'
import type { RequestContext } from './request-context.ts'
import type { Requirement } from './routing/page.ts'
import type { Router } from './routing/router.ts'

/** A link in a menu. It shows only to those who meet every `require` of the page that it leads to. */
export interface MenuEntry {
  readonly label: string | Message
  /** The route that it leads to. In a module, `.index` is the module's own. */
  readonly route?: string
  readonly params?: PathValues
  /** A path or a URL, in place of a route. */
  readonly href?: string
  /** What a visitor needs beyond what the page asks. */
  readonly require?: Requirement
  readonly when?: (ctx: Context) => Awaitable<boolean>
  /** The name of an icon of the UI kit. */
  readonly icon?: string
  /** The heading that it stands under in a sidebar. It is translated. */
  readonly group?: string | Message | undefined
  /** Lower comes first. Default: 0. */
  readonly order?: number
  /** The menu that it is in. Default: `main`. */
  readonly menu?: string
}

/** An entry as one visitor sees it. */
export interface MenuLink {
  readonly label: string
  readonly href: string
  readonly icon?: string
  readonly group?: string
  /** Whether the page being shown is this one or, of all the entries, nearest beneath it. */
  readonly current: boolean
}

export interface ResolvedEntry extends MenuEntry {
  readonly href: string
  readonly requires: readonly string[]
  readonly module: string | undefined
}

export function resolveEntry(entry: MenuEntry, router: Router, module?: string): ResolvedEntry {
  refuseUnknownOptions('A menu entry', entry, [
    'label',
    'route',
    'params',
    'href',
    'require',
    'when',
    'icon',
    'group',
    'order',
    'menu',
  ])
  const named = entry.route === undefined ? undefined : router.named(entry.route, 'GET', module)
  const href = named?.pattern.build(entry.params) ?? entry.href
  if (href === undefined)
    throw new PurlinError('invalid_menu', 'A menu entry leads nowhere.', { fix: 'Give it a route or an href.' })
  const requires = [...((named ?? router.pageAt(href))?.info.requires ?? []), ...(entry.require ? [entry.require] : [])]
  return { ...entry, href, requires, module }
}

export async function visibleMenu(ctx: RequestContext, name: string, added: readonly MenuEntry[]): Promise<MenuLink[]> {
  const own = added.map((entry) => resolveEntry(entry, ctx.site.router, ctx.route?.module))
  const entries = [...own, ...ctx.site.menu.filter(({ menu = 'main' }) => menu === name)]
  const visible: ResolvedEntry[] = []
  for (const entry of entries.sort((one, other) => (one.order ?? 0) - (other.order ?? 0))) {
    const user = entry.requires.length > 0 ? await ctx.visitor() : null
    const mayOpen = entry.requires.every((required) => user && (required === 'user' || user.can(required)))
    if (mayOpen && (!entry.when || (await entry.when(ctx)))) visible.push(entry)
  }

  // An entry may or may not name a language, so all are compared in the same one.
  const pathOf = (href: string): string => ctx.localPath(href, ctx.locale).replace(/\?lang=[\w-]+$/, '')
  const [here, home] = [pathOf(ctx.path), pathOf('/')]
  const isWithin = ({ href }: ResolvedEntry): boolean =>
    here === pathOf(href) || (pathOf(href) !== home && here.startsWith(`${pathOf(href)}/`))
  const [current] = visible.filter(isWithin).sort((one, other) => other.href.length - one.href.length)
  return visible.map((entry) => ({
    label: ctx.translatorOf(entry.module)(entry.label),
    href: ctx.localPath(entry.href),
    ...(entry.icon && { icon: entry.icon }),
    ...(entry.group && { group: ctx.translatorOf(entry.module)(entry.group) }),
    current: entry === current,
  }))
}
