import { type Awaitable, andThen } from '../../core/awaitable.ts'
import { Head } from '../../view/built-ins.ts'
import { assembleDocument, assembleFragment, type Rendered, withBanner } from '../../view/document.ts'
import { type Child, ViewNode } from '../../view/node.ts'
import { render } from '../../view/renderer.ts'
import type { Layout } from '../context.ts'
import type { RequestContext } from '../request-context.ts'
import type { Site } from '../services.ts'
import { HTML_TYPE, Reply, type ReplyOptions } from './reply.ts'

export interface HtmlOptions extends ReplyOptions {
  /** A layout to use in place of the route's own, or false for none. */
  readonly layout?: Layout | false
  /** Sends the view alone, with no layouts and no document around it, to update part of a page. */
  readonly fragment?: boolean
}

export function htmlReply(
  ctx: RequestContext,
  view: Child,
  options: HtmlOptions = {},
  site: Pick<Site, 'heads' | 'banners'> = ctx.site,
): Awaitable<Reply> {
  if (options.fragment) return renderFragment(ctx, view).then((html) => new Reply(html, HTML_TYPE, options))

  const layouts = options.layout === undefined ? ctx.layouts : options.layout ? [options.layout] : []
  const page = layouts.reduceRight<Child>((children, layout) => new ViewNode(layout, { children }), view)
  const heads = site.heads.map((head) => new ViewNode(Head, { children: new ViewNode(head, {}) }))
  const banners = site.banners.map((banner) => new ViewNode(banner, {}))
  return andThen(renderFor(ctx, [heads, page]), (rendered) =>
    andThen(banners.length > 0 ? renderFor(ctx, banners) : undefined, (top) => {
      const html = assembleDocument(rendered, ctx.locale, ctx.direction)
      return new Reply(top?.rest ? withBanner(html, assembleFragment(top)) : html, HTML_TYPE, options)
    }),
  )
}

export async function renderFragment(ctx: RequestContext, view: Child): Promise<string> {
  return assembleFragment(await renderFor(ctx, view))
}

function renderFor(ctx: RequestContext, view: Child): Awaitable<Rendered> {
  const onCaught = (err: unknown) => ctx.log.error({ err }, 'Part of a page failed, and its fallback was shown.')
  return render(view, ctx, onCaught, ctx.site.host.components)
}
