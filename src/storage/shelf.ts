import { randomBytes } from 'node:crypto'
import { Readable } from 'node:stream'
import { Invalid, NotFound } from '../core/errors.ts'
import { Refusal, refuse } from '../fields/kind.ts'
import {
  type FileKind,
  isFile,
  LONGEST_FILE_NAME,
  type StoredFile,
  sizeRefusal,
  typeRefusal,
} from '../fields/kinds/file.ts'
import type { AnyField } from '../fields/value-field.ts'
import { contentType, SNIFFED_BYTES } from './content-type.ts'
import { Upload, WHOLE } from './models.ts'
import type { ByteRange, FileStorage, StorageHost } from './storage.ts'

/** How long an upload waits for a row to take it. */
const UNCLAIMED_MS = 24 * 60 * 60_000

export type FileContent = Uint8Array | AsyncIterable<Uint8Array>

/** An app's stored files, for code that has checked the visitor's rights itself or has no visitor. */
export interface Uploads {
  /**
   * Stores a file, within the limits of `field` if one is given. Write the result to a row within a day, or it is swept.
   *
   * @example await app.uploads.save(createReadStream(path), { name: 'scan.pdf' })
   */
  save(content: FileContent, options: { readonly name: string; readonly field?: AnyField }): Promise<StoredFile>
  /** The bytes of a file, or some of them. */
  open(file: StoredFile, range?: ByteRange): Promise<Readable>
  /** Removes the files that no row holds, and gives their number. A serving app does this by itself. */
  sweep(): Promise<number>
}

/** Without what would hide its real ending, and short enough to store. */
function tidyName(name: string): string {
  const characters = [
    ...Buffer.from(name)
      .toString()
      .replace(/[\p{Cc}\u202A-\u202E\u2066-\u2069]/gu, '')
      .trim(),
  ]
  if (characters.length > LONGEST_FILE_NAME)
    characters.splice(LONGEST_FILE_NAME - 20, characters.length - LONGEST_FILE_NAME)
  return characters.join('') || 'file'
}

async function* piecesOf(content: FileContent): AsyncGenerator<Uint8Array> {
  yield* content instanceof Uint8Array ? [content] : content
}

/** The files in a storage, each with its record. */
export class FileShelf {
  readonly app: StorageHost
  readonly #storage: FileStorage

  constructor(app: StorageHost, storage: FileStorage) {
    this.app = app
    this.#storage = storage
  }

  async save(content: FileContent, { name, field }: Parameters<Uploads['save']>[1]): Promise<StoredFile> {
    const file = await this.receive(content, name, field && isFile(field.kind) ? field.kind.rules : { max: Infinity })
    if (file instanceof Refusal) throw new Invalid([{ message: file.message }], 'The file')
    return file
  }

  /** It stops reading at the first byte past the limit, and keeps nothing of a file that it refuses. */
  async receive(
    content: FileContent,
    givenName: string,
    { max, types }: FileKind['rules'],
  ): Promise<StoredFile | Refusal> {
    const pieces = piecesOf(content)
    try {
      const head: Uint8Array[] = []
      let size = 0
      while (size < SNIFFED_BYTES) {
        const { done, value } = await pieces.next()
        if (done) break
        head.push(value)
        size += value.length
      }
      if (size === 0) return refuse('This file is empty.')
      const name = tidyName(givenName)
      const type = await contentType(Buffer.concat(head, Math.min(size, SNIFFED_BYTES)), name)
      const refusal = size > max ? sizeRefusal(max) : typeRefusal(type, types)
      if (refusal) return refusal

      async function* whole(): AsyncGenerator<Uint8Array> {
        yield* head
        for await (const piece of pieces) {
          size += piece.length
          if (size > max) throw new RangeError('The file is too large.')
          yield piece
        }
      }
      const id = randomBytes(16).toString('hex')
      const checkAt = new Date(this.app.clock.now().getTime() + UNCLAIMED_MS)
      return await this.write(id, type, whole(), checkAt).then(
        () => ({ id, name, type, size }),
        (error) => (size > max ? sizeRefusal(max) : Promise.reject(error)),
      )
    } finally {
      await pieces.return(undefined)
    }
  }

  async write(key: string, type: string, content: FileContent, checkAt: Date | null): Promise<void> {
    const records = this.app.db(Upload)
    await records.create({ key, type, size: 0, state: 'arriving', checkAt })
    let size = 0
    async function* counted(): AsyncGenerator<Uint8Array> {
      for await (const piece of piecesOf(content)) {
        size += piece.length
        yield piece
      }
    }
    try {
      await this.#storage.write(key, counted(), this.app)
      await records.update(key, { size, state: 'stored' })
    } catch (error) {
      await this.remove(key).catch((err: unknown) =>
        this.app.logger.warn({ err }, 'A failed upload is left for the sweep.'),
      )
      throw error
    }
  }

  async open({ id }: Pick<StoredFile, 'id'>, range?: ByteRange): Promise<Readable> {
    const record = await this.app.db(Upload).where(WHOLE).find(id)
    if (!record) throw new NotFound('There is no such file.')
    const [start, end] = [Math.max(range?.start ?? 0, 0), Math.min(range?.end ?? Infinity, record.size - 1)]
    return Readable.from(start > end ? [] : this.#storage.read(id, { start, end }, this.app), { objectMode: false })
  }

  /** Removes files at once, unless a row has taken them. */
  async discard(files: readonly StoredFile[]): Promise<void> {
    for (const { id } of files) {
      if (await this.app.db(Upload).where({ key: id, model: null }).updateMany({ state: 'leaving' }))
        await this.remove(id)
    }
  }

  /** Removes a file's thumbnails, its bytes and last its record. */
  async remove(key: string): Promise<void> {
    const records = this.app.db(Upload)
    const thumbnails = await records.where({ key: { gt: `${key}-`, lt: `${key}.` } }).all()
    for (const one of [...thumbnails.map((thumbnail) => thumbnail.key), key]) {
      await this.#storage.delete(one, this.app)
      await records.where({ key: one }).deleteMany()
    }
  }
}
