import type { CacheKey, RememberOptions } from '../storage/cache.ts'
import { Head, Title } from '../view/built-ins.ts'
import type { HeadEntry } from '../view/document.ts'
import { type Child, raw, ViewNode } from '../view/node.ts'
import { render } from '../view/renderer.ts'
import { hostOf } from '../work/host.ts'
import type { Context } from './context.ts'

export interface CachedProps extends RememberOptions {
  /** Names the fragment, with all that its children were given: `['ticket', ticket.id]`. */
  readonly name: CacheKey
  readonly children?: Child
}

/**
 * Renders its children once, until `ttl` has passed or a table that they read is written. Each user, language and
 * site has its own copy. Children that use the session, cookies, the nonce or a form are not cached.
 *
 * @example <Cached name="totals" ttl={600}><Totals /></Cached>
 */
export async function Cached({ name, children, ...options }: CachedProps, ctx: Context): Promise<Child> {
  const { cacheEngine, components, languages } = hostOf(ctx)
  await ctx.visitor()
  const key = [
    'purlin.fragment',
    ctx.localPath('/'),
    ctx.format.locale,
    languages.revision,
    ctx.timeZone,
    ctx.route?.module ?? '',
    name,
  ].flat()
  const { html, head } = await ctx.cache.remember(key, options, async () => {
    const onCaught = (err: unknown): void => {
      cacheEngine.spoil()
      ctx.log.error({ err }, 'Part of a page failed, and its fallback was shown.')
    }
    const { opening = '', rest, head } = await render(children, ctx, onCaught, components)
    return { html: opening + rest, head }
  })
  return [head.map(again), raw(html)]
}

function again({ kind, name, html }: HeadEntry): Child {
  if (kind === 'block') return new ViewNode(Head, { name, children: raw(html) })
  return new ViewNode(Title, kind === 'title' ? { children: raw(html) } : { site: raw(html) })
}
