import { createRequire } from 'node:module'
import { PassThrough, type Readable } from 'node:stream'
import { finished } from 'node:stream/promises'
import { PurlinError } from '../core/errors.ts'

/** A file in a form, as it arrives. Whatever of it is not read is passed over. */
export interface FilePart {
  readonly field: string
  /** The name that the visitor's computer gave it. Keep it as text, never as a path. */
  readonly name: string
  readonly content: AsyncIterable<Uint8Array>
}

type Part = { readonly field: string } & (
  | { readonly text: string }
  | { readonly name: string; readonly stream: Readable }
)

export interface MultipartLimits {
  readonly parts: number
  /** The bytes of all fields that are not files. */
  readonly text: () => number
}

function tooLarge(problem: string): PurlinError {
  return new PurlinError('body_too_large', problem, { status: 413 })
}

function explained(error: unknown): Error {
  if (error instanceof PurlinError) return error
  return new PurlinError('invalid_multipart', 'The form did not arrive whole, or is malformed.', {
    status: 400,
    cause: error,
  })
}

/** The parts in order. A file holds up those behind it until it has been read. */
function partsOf(source: Readable, contentType: string, limits: MultipartLimits): AsyncIterator<Part> {
  const { Busboy }: typeof import('@fastify/busboy') = createRequire(import.meta.url)('@fastify/busboy')
  const parts = new PassThrough({ objectMode: true }).on('error', () => {})
  const files: Readable[] = []
  const fail = (error: unknown): void => {
    source.unpipe()
    for (const stream of [parts, ...files]) stream.destroy(explained(error))
  }
  let textSize = 0
  try {
    const parser = new Busboy({
      headers: { 'content-type': contentType },
      limits: { parts: limits.parts, fieldSize: limits.text() },
    })
    parser.on('field', (field = '', text, _isNameCut, isCut) => {
      textSize += Buffer.byteLength(field + text)
      if (isCut || textSize > limits.text()) fail(tooLarge(`The form's text is larger than ${limits.text()} bytes.`))
      else parts.write({ field, text })
    })
    parser.on('file', (field = '', stream, name = '') => {
      // Heard first, this makes sure that a reader gets our error rather than the parser's.
      files.push(stream.on('error', fail))
      parts.write({ field, stream, name: name.replaceAll('%22', '"') })
    })
    parser.on('partsLimit', () => fail(tooLarge(`A form may have at most ${limits.parts} fields.`)))
    parser.on('error', fail).on('finish', () => parts.end())
    source.on('error', fail).pipe(parser)
  } catch (error) {
    fail(error)
  }
  return parts[Symbol.asyncIterator]()
}

async function* contentOf(stream: Readable): AsyncGenerator<Uint8Array> {
  try {
    yield* stream.iterator({ destroyOnReturn: false })
  } catch (error) {
    throw explained(error)
  }
}

/** Reads a form that may hold files, without keeping any of them in memory. */
export class Multipart {
  readonly #parts: AsyncIterator<Part>
  readonly #fields = new URLSearchParams()
  #nextFile: Promise<Extract<Part, { stream: Readable }> | undefined> | undefined

  constructor(source: Readable, contentType: string, limits: MultipartLimits) {
    this.#parts = partsOf(source, contentType, limits)
  }

  /** The fields that come before the first file. */
  async leading(): Promise<URLSearchParams> {
    this.#nextFile ??= this.#toNextFile()
    await this.#nextFile
    return this.#fields
  }

  async all(receive?: (file: FilePart) => Promise<unknown>): Promise<URLSearchParams> {
    await this.leading()
    for (let file = await this.#nextFile; file; file = await this.#toNextFile()) {
      const { field, name, stream } = file
      // A file input that was left empty sends a part without a name.
      if (name) await receive?.({ field, name, content: contentOf(stream) })
      await finished(stream.resume()).catch((error) => Promise.reject(explained(error)))
    }
    return this.#fields
  }

  async #toNextFile(): Promise<Extract<Part, { stream: Readable }> | undefined> {
    for (let next = await this.#parts.next(); !next.done; next = await this.#parts.next()) {
      if ('stream' in next.value) return next.value
      this.#fields.append(next.value.field, next.value.text)
    }
    return undefined
  }
}
