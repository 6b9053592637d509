import type { IncomingMessage } from 'node:http'
import { basename, dirname, resolve } from 'node:path'
import type { Readable } from 'node:stream'
import { fileURLToPath } from 'node:url'
import { NotFound } from '../../core/errors.ts'
import { Reply } from './reply.ts'

/** A path (from the app's root, unless it is absolute), a `file:` URL, or the content itself. */
export type FileSource = string | URL | Uint8Array | Readable

const RUNS_IN_BROWSER = /[/+](html|xml|xsl|javascript|ecmascript|css)$/

export interface FileOptions {
  /** The name that the visitor sees, in any script. */
  readonly name?: string
  /** Asks the browser to save the file rather than show it. */
  readonly download?: boolean
  /** The media type. Default: from the path's extension, or else from the name's unless a browser would run that. */
  readonly type?: string
  /** The folder that the path is in and cannot leave. Give it whenever part of the path came from the visitor. */
  readonly folder?: string
}

export async function fileReply(
  request: IncomingMessage,
  root: string,
  source: FileSource,
  { name, download, type, folder }: FileOptions = {},
): Promise<Reply> {
  const path = source instanceof URL ? fileURLToPath(source) : source
  const reply = typeof path === 'string' ? await fromPath(request, root, folder, path) : new Reply(path)
  const shownName = name ?? (typeof path === 'string' ? basename(path) : undefined)

  reply.header('cache-control', 'private, no-cache')
  if (reply.status >= 300) return reply
  reply.header('content-type', type ?? (await mediaType(shownName, path)))
  if (name !== undefined || download) reply.header('content-disposition', await disposition(shownName, download))
  return reply
}

async function fromPath(request: IncomingMessage, root: string, folder: string | undefined, path: string) {
  // Without a folder to stay in, ".." can only be a visitor's attempt to climb out of the intended one.
  if (folder === undefined && path.split(/[\\/]/).includes('..')) throw new NotFound()
  if (path.includes('\0')) throw new NotFound()
  const absolute = resolve(root, path)
  const reply = await (folder === undefined
    ? sendFromFolder(request, dirname(absolute), basename(absolute))
    : sendFromFolder(request, resolve(root, folder), path))
  if (!reply) throw new NotFound()
  return reply
}

/** Answers with a file, or the range of it that was asked for. Undefined if `folder` holds no such file. */
export async function sendFromFolder(
  request: IncomingMessage,
  folder: string,
  path: string,
): Promise<Reply | undefined> {
  const { send } = await import('@fastify/send')
  const sent = await send(request, encodeURI(wellFormed(path)), { root: folder, index: false, dotfiles: 'allow' })
  const status = sent.statusCode
  if (sent.type === 'error' && status >= 500) throw sent.metadata.error
  if (sent.type !== 'file' && status !== 412 && status !== 416) return undefined
  return new Reply(status === 304 ? null : sent.stream, undefined, { status, headers: sent.headers })
}

export async function mediaType(shownName: string | undefined, path: unknown): Promise<string> {
  const { mime, isUtf8MimeType } = (await import('@fastify/send')).default
  const byPath = typeof path === 'string' ? mime.getType(path) : null
  const byName = mime.getType(shownName ?? '')
  // The shown name may be a visitor's, and must not turn a file into a page or a script.
  const type = byPath ?? (byName && !RUNS_IN_BROWSER.test(byName) ? byName : 'application/octet-stream')
  return isUtf8MimeType(type) ? `${type}; charset=utf-8` : type
}

export async function disposition(name: string | undefined, download = false): Promise<string> {
  const { default: contentDisposition } = await import('content-disposition')
  const whole = name && wellFormed(name).replace(/[\p{Cc}\\/]/gu, '_')
  const fallback = whole?.replace(/[^ -~]/gu, '_')
  return contentDisposition(whole || undefined, { type: download ? 'attachment' : 'inline', fallback })
}

/** Percent-encoding throws on half a surrogate pair. */
function wellFormed(text: string): string {
  return text.toWellFormed()
}
