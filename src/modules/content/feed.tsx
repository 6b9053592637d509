import { countOption, refuseUnknownOptions } from '../../core/options.ts'
import type { Context } from '../../http/context.ts'
import type { Reply } from '../../http/replies/reply.ts'
import { withAbsoluteLinks } from '../../mail/links.ts'
import type { Listing } from '../../model/paging/listing.ts'
import { Head } from '../../view/built-ins.ts'
import type { Child } from '../../view/node.ts'
import { RichText } from './rich-text.ts'
import { element, leaf, type Moment, timeOf, wholeUrl, xmlReply } from './xml.ts'

const ATOM = 'application/atom+xml'

/** One item of a feed. */
export interface FeedEntry {
  readonly title: string
  /** Its page: a path on this site, or a whole address. */
  readonly href: string
  /** What readers know it by for ever. Default: its address. */
  readonly id?: string
  readonly updated: Moment
  readonly published?: Moment | null | undefined
  readonly author?: string | null | undefined
  /** Plain text. */
  readonly summary?: string | null | undefined
  /** A view, so a string in it stays text. */
  readonly content?: Child
  /** In place of `content`. It is sanitised. */
  readonly markdown?: string | null | undefined
  readonly categories?: readonly string[]
}

/** What `atomFeed()` takes. */
export interface FeedOptions<R> {
  readonly title: string
  readonly subtitle?: string
  /** The page that it is the feed of. Default: `/`. */
  readonly href?: string
  /** What readers know it by. Default: its own address, without the query. */
  readonly id?: string
  /** For entries that name none. Default: its title. */
  readonly author?: string
  /** A query or a list, the newest first. */
  readonly rows: Listing<R> | readonly R[]
  entry(row: R): FeedEntry
  /** The most entries. Default: 50. */
  readonly limit?: number
}

const ENTRY_KEYS = [
  'title',
  'href',
  'id',
  'updated',
  'published',
  'author',
  'summary',
  'content',
  'markdown',
  'categories',
]

const authorOf = (name: FeedEntry['author']): string => (name ? element('author', {}, [leaf('name', name)]) : '')

async function entryXml(ctx: Context, entry: FeedEntry): Promise<string> {
  refuseUnknownOptions('An entry of a feed', entry, ENTRY_KEYS)
  const href = wholeUrl(ctx, ctx.localPath(entry.href))
  // Not every reader follows xml:base.
  const html = withAbsoluteLinks(await ctx.render(entry.content ?? <RichText text={entry.markdown} />), ctx)
  return element('entry', { 'xml:base': href }, [
    leaf('id', entry.id ?? href),
    leaf('title', entry.title ?? ''),
    element('link', { rel: 'alternate', type: 'text/html', href }),
    leaf('updated', timeOf(entry.updated, entry.href)),
    leaf('published', entry.published ? timeOf(entry.published, entry.href) : undefined),
    authorOf(entry.author),
    ...(entry.categories ?? []).map((term) => element('category', { term })),
    leaf('summary', entry.summary),
    leaf('content', html || undefined, { type: 'html' }),
  ])
}

/**
 * Answers with an Atom feed of a query's first rows.
 *
 * @example
 * get: (ctx) => atomFeed(ctx, {
 *   title: 'News',
 *   rows: ctx.db(Post).orderBy('-createdAt'),
 *   entry: (post) => ({ title: post.title, href: `/news/${post.id}`, updated: post.updatedAt }),
 * })
 */
export async function atomFeed<R>(ctx: Context, options: FeedOptions<R>): Promise<Reply> {
  refuseUnknownOptions('atomFeed()', options, ['title', 'subtitle', 'href', 'id', 'author', 'rows', 'entry', 'limit'])
  const { title, subtitle, href = '/', id, author = title, rows, limit = 50 } = options
  const size = countOption('limit', limit)
  const first = 'page' in rows ? (await rows.page({ size })).items : rows.slice(0, size)
  const entries = first.map((row) => options.entry(row))
  const written: string[] = []
  for (const entry of entries) written.push(await entryXml(ctx, entry))
  const latest = entries.reduce((most, { updated }) => Math.max(most, new Date(updated).getTime()), 0)
  const feed = element('feed', { xmlns: 'http://www.w3.org/2005/Atom', 'xml:lang': ctx.locale }, [
    leaf('id', id ?? wholeUrl(ctx, ctx.localPath(ctx.path))),
    leaf('title', title),
    leaf('subtitle', subtitle),
    element('link', { rel: 'self', type: ATOM, href: wholeUrl(ctx, ctx.href) }),
    element('link', { rel: 'alternate', type: 'text/html', href: wholeUrl(ctx, ctx.localPath(href)) }),
    leaf('updated', new Date(latest).toISOString()),
    authorOf(author),
    ...written,
  ])
  return xmlReply(ctx, feed, ATOM)
}

/** Tells browsers and feed readers where a page's feed is, from anywhere in the page. */
export function FeedLink({ href, title }: { href: string; title?: string }, ctx: Context): Child {
  return (
    <Head>
      <link rel="alternate" type={ATOM} href={ctx.localPath(href)} title={title} />
    </Head>
  )
}
