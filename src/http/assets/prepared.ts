import { readFile } from 'node:fs/promises'
import type { IncomingMessage } from 'node:http'
import { LRUCache } from 'lru-cache'
import type { AppServices } from '../../work/app-services.ts'
import { compress, type Encoding, preferredEncoding, SMALLEST_COMPRESSED } from '../encodings.ts'
import { mediaType } from '../replies/file.ts'
import { Reply } from '../replies/reply.ts'
import { type Asset, type Fingerprints, LARGEST_READ } from './fingerprints.ts'
import type { StaticFile } from './folders.ts'
import { minify } from './minify.ts'
import { kindOf } from './references.ts'

const MOST_BYTES = 32_000_000
/** So that a great many tiny files count too. */
const BYTES_PER_ENTRY = 500
/** Brotli's best takes about two seconds for a megabyte, and the first visitor waits for it. */
const LARGEST_AT_BEST = 250_000
const COMPRESSIBLE = /^text\/|[/+](?:json|xml|javascript|wasm|ttf|otf|x-icon|vnd\.microsoft\.icon)(?:;|$)/

/** Minified and compressed files. Each is made at its first request, and those least asked for make room. */
export class PreparedFiles {
  readonly #fingerprints: Fingerprints
  readonly #app: AppServices
  readonly #making = new Map<string, Promise<Uint8Array>>()
  readonly #made = new LRUCache<string, Uint8Array>({
    maxSize: MOST_BYTES,
    sizeCalculation: (bytes) => bytes.length + BYTES_PER_ENTRY,
  })

  constructor(fingerprints: Fingerprints, app: AppServices) {
    this.#fingerprints = fingerprints
    this.#app = app
  }

  /** Undefined where nothing would be gained over sending the file from disk. With `asset`, it is minified too. */
  async reply(request: IncomingMessage, file: StaticFile, asset?: Asset): Promise<Reply | undefined> {
    const { headers } = request
    const type = await mediaType(undefined, file.path)
    if (file.size > LARGEST_READ || !COMPRESSIBLE.test(type)) return undefined
    const toMinify = kindOf(file.path) && asset
    const wanted = preferredEncoding(headers['accept-encoding'])
    if (!toMinify && (!wanted || headers.range || file.size < SMALLEST_COMPRESSED)) return undefined

    const version = toMinify ? toMinify.fingerprint : `${file.size}-${file.modifiedAt}`
    const about = { etag: `W/"${version}"`, vary: 'accept-encoding', 'cache-control': 'public, max-age=0' }
    if (headers['if-none-match']?.includes(about.etag))
      return new Reply(null, undefined, { status: 304, headers: about })

    const key = `${file.path}\0${toMinify ? this.#stateOf(toMinify) : file.stamp}`
    const content = () => (toMinify ? this.#once(key, () => this.#minified(toMinify)) : readFile(file.location))
    if (!wanted) return new Reply(await content(), type, { headers: about })
    const body = await this.#once(`${key}\0${wanted}`, async () => compressed(await content(), wanted))
    return new Reply(body, type, { headers: { ...about, 'content-encoding': wanted } })
  }

  /** With the stamps, so that what was built while a file was being written is never found again. */
  #stateOf({ fingerprint, sources }: Asset): string {
    return [fingerprint, ...[...sources.values()].map((source) => source?.stamp)].join()
  }

  async #minified(asset: Asset): Promise<Uint8Array> {
    try {
      return await minify(asset, this.#fingerprints, this.#app.basePath)
    } catch (err) {
      this.#app.logger.warn({ err, path: asset.file.path }, 'A file could not be minified, so it is served as it is.')
      return readFile(asset.file.location)
    }
  }

  async #once(key: string, make: () => Promise<Uint8Array>): Promise<Uint8Array> {
    const known = this.#made.get(key) ?? this.#making.get(key)
    if (known) return known
    // A copy, because a small buffer can be a view that keeps a much larger one alive.
    const making = make().then((bytes) => new Uint8Array(bytes))
    this.#making.set(key, making)
    try {
      const bytes = await making
      this.#made.set(key, bytes)
      return bytes
    } finally {
      this.#making.delete(key)
    }
  }
}

function compressed(content: Uint8Array, encoding: Encoding): Promise<Uint8Array> {
  return compress(content, encoding, content.length > LARGEST_AT_BEST ? 'good' : 'best')
}
