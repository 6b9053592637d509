import { refuseUnknownOptions } from '../../core/options.ts'
import type { Context } from '../../http/context.ts'
import type { Child } from '../../view/node.ts'
import { wholeUrl } from './xml.ts'

/** Somewhere to share a page. `{url}` and `{title}` in its address are filled in. */
export interface ShareTarget {
  readonly label: string
  readonly href: string
}

const TARGETS = {
  bluesky: { label: 'Bluesky', href: 'https://bsky.app/intent/compose?text={title}%20{url}' },
  facebook: { label: 'Facebook', href: 'https://www.facebook.com/sharer/sharer.php?u={url}' },
  linkedin: { label: 'LinkedIn', href: 'https://www.linkedin.com/sharing/share-offsite/?url={url}' },
  reddit: { label: 'Reddit', href: 'https://www.reddit.com/submit?url={url}&title={title}' },
  telegram: { label: 'Telegram', href: 'https://t.me/share/url?url={url}&text={title}' },
  whatsapp: { label: 'WhatsApp', href: 'https://wa.me/?text={title}%20{url}' },
  x: { label: 'X', href: 'https://x.com/intent/post?text={title}&url={url}' },
} satisfies Record<string, ShareTarget>

export interface ShareLinksProps {
  /** The title of the page. */
  readonly title: string
  /** Default: this page, without its query. */
  readonly href?: string
  /** A list, or names with spaces between. Default: `email bluesky linkedin whatsapp`. */
  readonly to?: string | readonly (keyof typeof TARGETS | 'email' | ShareTarget)[]
}

/**
 * Plain links that share a page. They load nothing, so nobody hears of the visitor until one is followed.
 *
 * @example <ShareLinks title={post.title} to="email reddit" />
 */
export function ShareLinks(
  { title, href, to = 'email bluesky linkedin whatsapp' }: ShareLinksProps,
  ctx: Context,
): Child {
  const known: Record<string, ShareTarget> = {
    email: { label: ctx.t('Email'), href: 'mailto:?subject={title}&body={url}' },
    ...TARGETS,
  }
  const targets = (typeof to === 'string' ? (to.match(/[^\s,]+/g) ?? []) : to).map((one) => {
    if (typeof one !== 'string') return one
    refuseUnknownOptions('"to" of <ShareLinks>', { [one]: true }, Object.keys(known))
    return known[one] as ShareTarget
  })
  const values = { title: Buffer.from(title ?? '').toString(), url: wholeUrl(ctx, ctx.localPath(href ?? ctx.path)) }
  const filled = (address: string): string =>
    address.replace(/\{(url|title)\}/g, (_gap, name: 'url' | 'title') => encodeURIComponent(values[name]))
  return (
    <ul class="share-links" aria-label={ctx.t('Share this page')}>
      {targets.map((target) => (
        <li>
          <a href={filled(target.href)} rel="nofollow noreferrer">
            {target.label}
          </a>
        </li>
      ))}
    </ul>
  )
}
