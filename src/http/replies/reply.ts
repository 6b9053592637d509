import { Readable } from 'node:stream'
import type { ReadableStream } from 'node:stream/web'
import type { Flash } from '../flash.ts'

export interface ReplyOptions {
  readonly status?: number | undefined
  readonly headers?: Readonly<Record<string, string>> | undefined
}

export const JSON_TYPE = 'application/json; charset=utf-8'
export const HTML_TYPE = 'text/html; charset=utf-8'

export type ReplyBody = string | Uint8Array | Readable | null

/** An answer that has not been sent yet, so a filter can still change any part of it. */
export class Reply {
  status: number
  /** With names in lower case. */
  readonly headers: Record<string, string | string[]>
  body: ReplyBody
  /** @internal The message that a redirect was given. */
  declare flash?: Flash

  constructor(body: ReplyBody, type?: string, options?: ReplyOptions) {
    this.status = options?.status ?? 200
    this.headers = type === undefined ? {} : { 'content-type': type }
    this.body = body
    // Sending looks at whether the stream has failed. Until then, its error must not end the process.
    if (typeof body !== 'string' && body instanceof Readable) body.on('error', () => {})
    if (options?.headers) for (const [name, value] of Object.entries(options.headers)) this.header(name, value)
  }

  /** Sets a header, and returns the reply. */
  header(name: string, value: string): this {
    this.headers[name.toLowerCase()] = value
    return this
  }
}

export function jsonReply(value: unknown, options?: ReplyOptions, type = JSON_TYPE): Reply {
  let json: string | undefined
  try {
    json = JSON.stringify(value)
  } catch {
    // A replacer slows every value down, so it is used only once a bigint has been met.
    json = JSON.stringify(value, (_key, part: unknown) => (typeof part === 'bigint' ? String(part) : part))
  }
  return new Reply(json ?? 'null', type, options)
}

/** An app may send one reply many times, so whatever changes it for one request works on a copy. */
export function copyOf({ body, status, headers }: Reply): Reply {
  const copy = new Reply(body, undefined, { status })
  Object.assign(copy.headers, headers)
  return copy
}

const ABOUT_THE_CONNECTION = ['connection', 'keep-alive', 'transfer-encoding']

export function fromResponse(response: Response): Reply {
  const body = response.body && Readable.fromWeb(response.body as ReadableStream)
  const reply = new Reply(body, undefined, { status: response.status, headers: Object.fromEntries(response.headers) })
  if (reply.headers['set-cookie']) reply.headers['set-cookie'] = response.headers.getSetCookie()
  // A response that came from fetch() has been unpacked, though its headers still describe the packed body.
  const outdated =
    response.url && response.headers.has('content-encoding') ? ['content-encoding', 'content-length'] : []
  for (const name of [...ABOUT_THE_CONNECTION, ...outdated]) delete reply.headers[name]
  return reply
}

/** Lets go of the file or connection behind a body that will not be sent. */
export function discardBody({ body }: Reply): void {
  if (body instanceof Readable) body.destroy()
}
