import type { IncomingMessage } from 'node:http'
import { type Readable, Transform } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { PurlinError } from '../core/errors.ts'
import { message } from '../core/message.ts'
import { type FilePart, Multipart } from './multipart.ts'

const FORM_TYPE = 'application/x-www-form-urlencoded'
const JSON_TYPE = /^application\/([\w.-]+\+)?json$/
const MOST_FORM_FIELDS = 10_000

/** How to take in the files of a form. */
export interface FileReceiver {
  /** The most bytes that the files may add to the route's `bodyLimit`. */
  readonly limit: number
  receive(file: FilePart): Promise<unknown>
}

/** What the client sent. Nothing is read until it is asked for, and never more than the route's `bodyLimit`. */
export class RequestBody {
  readonly #request: IncomingMessage
  readonly #limit: () => number
  #bytes: Promise<Buffer> | undefined
  #form: Promise<URLSearchParams> | undefined
  #multipart: Multipart | undefined
  #filesLimit = 0
  #isTaken = false
  #received = 0

  /** @internal */
  constructor(request: IncomingMessage, limit: () => number) {
    this.#request = request
    this.#limit = limit
  }

  /** @internal How many bytes have been read into memory. */
  get received(): number {
    return this.#received
  }

  /** The media type in lower case, without its parameters. Empty if the client named none. */
  get type(): string {
    return (this.#request.headers['content-type']?.split(';', 1)[0] ?? '').trim().toLowerCase()
  }

  /** Whether it is a form, with or without files. */
  get isForm(): boolean {
    return this.type === FORM_TYPE || this.isMultipart
  }

  get isMultipart(): boolean {
    return this.type === 'multipart/form-data'
  }

  get isJson(): boolean {
    return JSON_TYPE.test(this.type)
  }

  /** The fields of a submitted form. `getAll` gives each value of a repeated name. Files are passed over. */
  form(): Promise<URLSearchParams>
  /** @internal */
  form(files: FileReceiver | undefined): Promise<URLSearchParams>
  form(files?: FileReceiver): Promise<URLSearchParams> {
    if (files && this.#form && this.isMultipart) throw bodyTaken('Before a form with files, use ctx.body.peek().')
    this.#form ??= this.isMultipart ? this.#readParts(files) : this.#readForm()
    return this.#form
  }

  /** The fields of a form up to its first file, which stays unread. */
  async peek(): Promise<URLSearchParams> {
    return this.isMultipart && !this.#form ? this.#parts().leading() : this.form()
  }

  /** @internal A browser reads no answer until it has sent everything, so what is left of a form must be let through. */
  drain(): void {
    if (this.#multipart) this.#request.unpipe().resume()
  }

  /** The parsed JSON. Check its shape before you trust it. */
  async json(): Promise<unknown> {
    if (!this.isJson) throw wrongType('application/json')
    const text = await this.text()
    try {
      // Such a key is harmless here, but would change the prototype of whatever it is later assigned to.
      return JSON.parse(text, /__proto__|\\u/.test(text) ? dropPrototypeKey : undefined)
    } catch {
      throw new PurlinError('invalid_json', 'The body of the request is not valid JSON.', { status: 400 })
    }
  }

  /** The body read as UTF-8. */
  async text(): Promise<string> {
    return new TextDecoder().decode(await this.bytes())
  }

  /** The body exactly as it was sent, as needed to check a webhook's signature. */
  bytes(): Promise<Uint8Array> {
    this.#bytes ??= buffer(this.stream()).then((bytes) => {
      this.#received = bytes.length
      return bytes
    })
    return this.#bytes
  }

  /** The body as it arrives, for what is too large to hold in memory. It can be taken once. */
  stream(): Readable {
    if (this.isMultipart) this.#refuseAnnouncedSize()
    return this.#take()
  }

  #take(): Readable {
    if (this.#isTaken) throw bodyTaken('Use either ctx.body.stream(), once, or the other methods of ctx.body.')
    this.#isTaken = true
    return limited(this.#request, () => this.#limit() + this.#filesLimit)
  }

  #refuseAnnouncedSize(): void {
    const limit = this.#limit() + this.#filesLimit
    if (Number(this.#request.headers['content-length']) > limit) throw bodyTooLarge(limit)
  }

  #parts(): Multipart {
    const limits = { parts: MOST_FORM_FIELDS, text: this.#limit }
    this.#multipart ??= new Multipart(this.#take(), this.#request.headers['content-type'] ?? '', limits)
    return this.#multipart
  }

  async #readParts(files: FileReceiver | undefined): Promise<URLSearchParams> {
    this.#filesLimit = files?.limit ?? 0
    this.#refuseAnnouncedSize()
    return this.#parts().all(files && ((file) => files.receive(file)))
  }

  async #readForm(): Promise<URLSearchParams> {
    if (!this.isForm && this.type !== '') throw wrongType(FORM_TYPE)
    const text = await this.text()
    if (text.split('&', MOST_FORM_FIELDS + 1).length > MOST_FORM_FIELDS) {
      throw new PurlinError('body_too_large', `A form may have at most ${MOST_FORM_FIELDS} fields.`, {
        status: 413,
        brief: message('This form has too many fields.'),
      })
    }
    return new URLSearchParams(text)
  }
}

export function bodyTooLarge(limit: number): PurlinError {
  return new PurlinError('body_too_large', `The request is larger than the limit of ${limit} bytes.`, {
    status: 413,
    brief: message('The request is larger than the limit of {limit} bytes.', { limit }),
  })
}

/** Not pipeline(), which would destroy the connection before the 413 could be sent on it. */
function limited(request: IncomingMessage, limit: () => number): Readable {
  let size = 0
  const counter = new Transform({
    transform(chunk: Buffer, _encoding, done) {
      size += chunk.length
      done(size > limit() ? bodyTooLarge(limit()) : null, chunk)
    },
  })
  const cutShort = () =>
    counter.destroy(new PurlinError('body_cut_short', 'The request ended before all of it arrived.', { status: 400 }))
  // The reader hears of an error through the stream; one that has not begun to listen must not crash the process.
  counter.on('error', () => {})
  if (request.destroyed) return cutShort()
  return request.on('error', cutShort).pipe(counter)
}

function bodyTaken(fix: string): PurlinError {
  return new PurlinError('body_taken', 'The body of this request has already been read.', { fix })
}

function wrongType(expected: string): PurlinError {
  return new PurlinError('wrong_content_type', `The body of this request must be sent as ${expected}.`, { status: 415 })
}

function dropPrototypeKey(key: string, value: unknown): unknown {
  return key === '__proto__' ? undefined : value
}
