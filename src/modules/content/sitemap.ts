import { NotFound } from '../../core/errors.ts'
import { listOption, refuseUnknownOptions } from '../../core/options.ts'
import type { Context } from '../../http/context.ts'
import type { Reply } from '../../http/replies/reply.ts'
import type { Listing } from '../../model/paging/listing.ts'
import { element, leaf, type Moment, timeOf, wholeUrl, xmlReply } from './xml.ts'

const NAMESPACE = 'http://www.sitemaps.org/schemas/sitemap/0.9'
/** A fifth of what the protocol allows, which leaves room for their alternates within its 50 MB. */
const URLS_IN_A_PART = 10_000

/** One page of a sitemap. */
export interface SitemapEntry {
  readonly href: string
  readonly updated?: Moment | null | undefined
  /** With `languageInUrl`, the languages that it comes in. Default: all. */
  readonly languages?: readonly string[]
}

type Source = string | SitemapEntry | AsyncIterable<string | SitemapEntry>

/**
 * A query's rows as pages, for `sitemap()`. They are streamed.
 *
 * @example entriesOf(ctx.db(Post), (post) => ({ href: `/news/${post.id}`, updated: post.updatedAt }))
 */
export async function* entriesOf<R>(
  rows: Listing<R> | readonly R[],
  entry: (row: R) => string | SitemapEntry,
): AsyncIterable<string | SitemapEntry> {
  for await (const row of 'stream' in rows ? rows.stream() : rows) yield entry(row)
}

/** A page has an entry for each address that it has, and each of those names all the others. */
function urlsOf(ctx: Context, entry: SitemapEntry): (() => string)[] {
  refuseUnknownOptions('An entry of a sitemap', entry, ['href', 'updated', 'languages'])
  const { href, updated, languages = ctx.languages } = entry
  const byPath = [...new Map(languages.map((tag) => [ctx.localPath(href, tag), tag]))]
  const alternate = ([path, hreflang]: [string, string]): string =>
    element('xhtml:link', { rel: 'alternate', hreflang, href: wholeUrl(ctx, path) })
  return byPath.map(
    ([path]) =>
      () =>
        element('url', {}, [
          leaf('loc', wholeUrl(ctx, path)),
          leaf('lastmod', updated ? timeOf(updated, href) : undefined),
          ...(byPath.length > 1 ? byPath.map(alternate) : []),
        ]),
  )
}

async function* allUrls(ctx: Context, sources: readonly Source[]): AsyncIterable<() => string> {
  for (const source of sources) {
    const entries = typeof source === 'object' && Symbol.asyncIterator in source ? source : [source]
    for await (const entry of entries) yield* urlsOf(ctx, typeof entry === 'string' ? { href: entry } : entry)
  }
}

/**
 * Answers with a sitemap. Past 10,000 addresses it is an index of parts, which the same route answers under `?part=`.
 *
 * @example get: (ctx) => sitemap(ctx, ['/', contentEntries(ctx), entriesOf(ctx.db(Post), ({ id }) => `/news/${id}`)])
 */
export async function sitemap(ctx: Context, sources: readonly Source[]): Promise<Reply> {
  const part = ctx.searchParams.get('part')
  if (part !== null && !/^[1-9]\d{0,4}$/.test(part)) throw new NotFound()
  const end = Number(part ?? 1) * URLS_IN_A_PART
  const urls: string[] = []
  let count = 0
  for await (const write of allUrls(ctx, listOption('The pages of a sitemap', sources))) {
    count++
    if (count > end && part !== null) break
    if (count <= end && count > end - URLS_IN_A_PART) urls.push(write())
  }
  if (part !== null && urls.length === 0) throw new NotFound()
  const root =
    part === null && count > URLS_IN_A_PART
      ? indexOf(ctx, Math.ceil(count / URLS_IN_A_PART))
      : element('urlset', { xmlns: NAMESPACE, 'xmlns:xhtml': 'http://www.w3.org/1999/xhtml' }, urls)
  return xmlReply(ctx, root, 'application/xml')
}

function indexOf(ctx: Context, length: number): string {
  const parts = Array.from({ length }, (_, at) => leaf('loc', wholeUrl(ctx, `${ctx.path}?part=${at + 1}`)))
  return element(
    'sitemapindex',
    { xmlns: NAMESPACE },
    parts.map((loc) => element('sitemap', {}, [loc])),
  )
}
