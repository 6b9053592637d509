import { NotFound } from '../core/errors.ts'
import { field } from '../fields/field.ts'
import type { StoredFile, Thumbnail } from '../fields/kinds/file.ts'
import { Upload } from '../storage/models.ts'
import { findHeld } from '../storage/owners.ts'
import type { FileShelf } from '../storage/shelf.ts'
import type { ByteRange } from '../storage/storage.ts'
import { THUMBNAIL_TYPE, thumbnailKey, thumbnailOf } from '../storage/thumbnails.ts'
import type { Context } from './context.ts'
import { disposition } from './replies/file.ts'
import { Reply } from './replies/reply.ts'
import type { RequestContext } from './request-context.ts'
import { route } from './routing/table.ts'

const PATH = '/_purlin/files'
/** What a browser only shows or plays. All else is saved, so no upload runs as a page of this site. */
const HARMLESS = /^(?:image\/(?:jpeg|a?png|gif|webp|avif|bmp)|audio\/.*|video\/.*|text\/plain|application\/pdf)$/
const SANDBOX = "sandbox; default-src 'none'; img-src 'self'; media-src 'self'; style-src 'unsafe-inline'"

/**
 * The address of a file that a row holds. It opens for those who may read that row and that field.
 *
 * @example <img src={fileUrl(user.photo, { thumbnail: 'small' })} alt="" />
 */
export function fileUrl(
  { id }: StoredFile,
  options: { readonly thumbnail?: string; readonly download?: boolean } = {},
): string {
  const { thumbnail, download } = options
  const query = new URLSearchParams({ ...(thumbnail && { thumbnail }), ...(download && { download: 'true' }) })
  return `${PATH}/${encodeURIComponent(id)}${query.size > 0 ? `?${query}` : ''}`
}

/** One range of bytes; null if it lies outside the file. Any other request gets the whole. */
function rangeAsked({ headers }: Context, size: number, tag: string): ByteRange | null | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(headers.range ?? '') ?? []
  if ((!first && !last) || (headers['if-range'] ?? tag) !== tag) return undefined
  const start = first ? Number(first) : Math.max(size - Number(last), 0)
  const end = Math.min(first && last ? Number(last) : size, size - 1)
  return start <= end ? { start, end } : null
}

async function original(ctx: Context, shelf: FileShelf, file: StoredFile, tag: string): Promise<Reply> {
  const range = rangeAsked(ctx, file.size, tag)
  if (range === null)
    return new Reply(null, undefined, { status: 416, headers: { 'content-range': `bytes */${file.size}` } })
  const { start, end } = range ?? { start: 0, end: file.size - 1 }
  const type = file.type === 'text/plain' ? 'text/plain; charset=utf-8' : file.type
  const isSaved = ctx.query.download === true || !HARMLESS.test(file.type)
  const headers = {
    'accept-ranges': 'bytes',
    'content-length': String(end - start + 1),
    'content-disposition': await disposition(file.name, isSaved),
    ...(range && { 'content-range': `bytes ${start}-${end}/${file.size}` }),
    // Browsers' own viewers do not start in a sandbox.
    ...(!/^(?:application\/pdf$|audio\/|video\/)/.test(file.type) && { 'content-security-policy': SANDBOX }),
  }
  return new Reply(await shelf.open(file, { start, end }), type, { status: range ? 206 : 200, headers })
}

export const downloads = route(`${PATH}/:id`, {
  query: { thumbnail: field.text().optional(), download: field.boolean().optional() },
  async get(ctx) {
    const { database, shelf } = (ctx as unknown as RequestContext).site
    const record = await ctx.app.db(Upload).find(ctx.params.id)
    const table = database.schema.find(record?.model ?? '')
    const held = table && (await findHeld(ctx.db, table, record?.rowKey ?? '', ctx.params.id))
    const sizes = new Map<string | null, Thumbnail>(Object.entries(held?.kind.rules.thumbnails ?? {}))
    const size = sizes.get(ctx.query.thumbnail)
    if (!held || (ctx.query.thumbnail !== null && !size)) throw new NotFound('There is no such file.')

    const tag = `"${size ? thumbnailKey(held.file, size) : held.file.id}"`
    const reply = ctx.headers['if-none-match']?.includes(tag)
      ? new Reply(null, undefined, { status: 304 })
      : size
        ? new Reply(await thumbnailOf(shelf, held.file, size), THUMBNAIL_TYPE)
        : await original(ctx, shelf, held.file, tag)
    // Each use asks again, so that losing the right to a row closes its files too.
    return reply.header('etag', tag).header('cache-control', 'private, no-cache')
  },
})
