import { PurlinError } from '../../core/errors.ts'
import type { PathValues, QueryValues } from '../../core/url-values.ts'
import type { Context } from '../../http/context.ts'
import { toSearchParams } from '../../http/routing/path.ts'
import { Flashes } from '../../ui/flashes.tsx'
import { Icon, type IconName } from '../../ui/icon.tsx'
import { LanguageSwitch } from '../../ui/language-switch.tsx'
import { Pager } from '../../ui/pager.tsx'
import { Part } from '../../ui/part.tsx'
import { Theme } from '../../ui/theme.tsx'
import { Head, Script, Stylesheet, Title } from '../../view/built-ins.ts'
import { type AnyComponent, type Child, type Props, ViewNode } from '../../view/node.ts'
import type { Compiler } from '../compile/compiler.ts'
import { expressionsOnly, optional, type TagDefinition } from '../compile/props.ts'
import { asset, localPath } from '../helpers.ts'
import { attributeOf, type Element, fixedText } from '../syntax/nodes.ts'

interface LinkProps extends Props {
  readonly href?: string
  readonly route?: string
  readonly params?: PathValues
  readonly query?: QueryValues
  readonly language?: string
}

function withQuery(href: string, query: QueryValues): string {
  const search = String(toSearchParams(query))
  return search ? href.replace(/^[^#]*/, (start) => `${start}${start.includes('?') ? '&' : '?'}${search}`) : href
}

function Link({ href, route, params, query, language, ...attributes }: LinkProps, ctx: Context): Child {
  const path = route ? ctx.url(route, params, query) : href && withQuery(String(href), query ?? {})
  const address = path && localPath(ctx, path, language)
  // A link with a query is the current one only with that query.
  const here = ctx.href && localPath(ctx, address?.includes('?') ? ctx.href : ctx.path)
  const isCurrent = address === here && Boolean(here) && (language ?? ctx.locale) === ctx.locale
  return new ViewNode('a', {
    href: address,
    hreflang: language,
    'aria-current': isCurrent ? 'page' : undefined,
    ...attributes,
  })
}

function Image(props: Props & { src: string }, ctx: Context): Child {
  return new ViewNode('img', { ...props, src: props.src && asset(ctx, props.src) })
}

function PagerOf({ of, label }: { of: unknown; label?: string }): Child {
  if (typeof of === 'object' && of && 'pages' in of && 'number' in of) return new ViewNode(Pager, { ...of, label })
  throw new PurlinError('invalid_attribute', 'The "of" of <p:pager> is not a page of rows.', {
    fix: 'Let the controller set what paginate() gives.',
  })
}

function checkLink(element: Element, compiler: Compiler): void {
  expressionsOnly('params', 'query')(element, compiler)
  // A controller can find a link by its id, and give it an address.
  if (!['href', 'route', 'id'].some((name) => attributeOf(element, name)))
    compiler.source.report(element.at, `<${element.written}> leads nowhere.`, 'Give it an href or a route.')
}

function checkIcon(element: Element, { source }: Compiler): void {
  const name = fixedText(attributeOf(element, 'name'))
  if (name !== undefined) source.attempt(element.at, () => Icon({ name: name as IconName }))
}

const GLOBAL =
  'class style title lang dir hidden role tabindex accesskey autofocus draggable inert translate slot itemprop'
const FETCHING = 'crossorigin referrerpolicy fetchpriority'

/** The attributes of a tag that hands them on to an element. */
function likeElement(required: readonly string[], others: string): TagDefinition {
  const needed = Object.fromEntries(required.map((name) => [name, 'required' as const]))
  return { attributes: { ...needed, ...optional(...`${others} ${GLOBAL}`.split(' ')) }, takesDataAttributes: true }
}

/** The standard tags that are components and no more. */
export const WIDGET_TAGS: Readonly<Record<string, TagDefinition & { readonly component: AnyComponent }>> = {
  'p:link': {
    component: Link,
    check: checkLink,
    ...likeElement([], 'href route params query language target rel download hreflang type ping referrerpolicy'),
  },
  'p:image': {
    component: Image,
    ...likeElement(['src', 'alt'], `width height srcset sizes loading decoding usemap ${FETCHING}`),
  },
  'p:stylesheet': { component: Stylesheet, ...likeElement(['href'], `media integrity blocking ${FETCHING}`) },
  'p:script': {
    component: Script,
    ...likeElement(['src'], `type async defer nomodule integrity blocking ${FETCHING}`),
  },
  'p:title': { component: Title, attributes: optional('site') },
  'p:head': { component: Head, attributes: optional('name') },
  'p:pager': { component: PagerOf, attributes: { of: 'required', label: 'optional' }, check: expressionsOnly('of') },
  'p:theme': { component: Theme, attributes: {} },
  'p:flashes': { component: Flashes, attributes: optional('toasts') },
  'p:language-switch': { component: LanguageSwitch, attributes: {} },
  'p:icon': { component: Icon, attributes: { name: 'required', label: 'optional' }, check: checkIcon },
  'p:part': { component: Part, attributes: { id: 'required', ...optional('class', 'refresh') } },
}
