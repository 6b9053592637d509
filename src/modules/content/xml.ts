import { createHash } from 'node:crypto'
import { PurlinError } from '../../core/errors.ts'
import { NOT_IN_XML, xmlAttributes, xmlText } from '../../exports/markup.ts'
import type { Context } from '../../http/context.ts'
import { Reply } from '../../http/replies/reply.ts'

type Attributes = Parameters<typeof xmlAttributes>[0]

/** A moment, or a day such as `'2027-01-31'`. */
export type Moment = Date | string

/** An element around markup. */
export function element(name: string, attributes: Attributes, children: readonly string[] = []): string {
  const start = `<${name}${xmlAttributes(attributes)}`
  return children.length > 0 ? `${start}>\n${children.join('')}</${name}>\n` : `${start}/>\n`
}

/** An element around text, or nothing if there is none. */
export function leaf(name: string, text: string | null | undefined, attributes: Attributes = {}): string {
  if (text === null || text === undefined) return ''
  return `<${name}${xmlAttributes(attributes)}>${xmlText(text.replace(NOT_IN_XML, '\uFFFD'))}</${name}>\n`
}

export function timeOf(moment: Moment, of: string): string {
  const date = new Date(moment ?? Number.NaN)
  if (!Number.isNaN(date.getTime())) return date.toISOString()
  throw new PurlinError('invalid_entry', `${String(moment)} cannot be the time of ${of}.`, {
    fix: "Give a Date, or a day such as '2027-01-31'.",
  })
}

/** The whole address of a path on this site. One that is whole already stays. */
export function wholeUrl(ctx: Context, href: string): string {
  if (typeof href !== 'string' || !/^(?:\/|https?:\/\/)/.test(href)) {
    throw new PurlinError('invalid_entry', `${JSON.stringify(href)} is not an address.`, {
      fix: 'Give a path that starts with a slash, such as one from ctx.url(), or a whole address.',
    })
  }
  return new URL(href.startsWith('/') ? ctx.absoluteUrl(href) : href).href
}

/** Readers and crawlers ask again and again, and are told when nothing has changed. */
export async function xmlReply(ctx: Context, root: string, type: string): Promise<Reply> {
  const body = `<?xml version="1.0" encoding="UTF-8"?>\n${root}`
  const etag = `W/"${createHash('sha256').update(body).digest('base64url').slice(0, 22)}"`
  const headers = { etag, 'cache-control': (await ctx.visitor()) ? 'private, no-cache' : 'no-cache' }
  if (ctx.headers['if-none-match']?.includes(etag.slice(2))) return new Reply(null, undefined, { status: 304, headers })
  return new Reply(body, `${type}; charset=utf-8`, { headers })
}
