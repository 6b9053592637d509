import { PurlinError } from '../core/errors.ts'
import { CHUNK_BYTES, FileChunk } from './models.ts'
import type { FileStorage } from './storage.ts'

async function* inChunks(content: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let waiting: Uint8Array[] = []
  let size = 0
  for await (const piece of content) {
    waiting.push(piece)
    size += piece.length
    if (size < CHUNK_BYTES) continue
    let rest = Buffer.concat(waiting)
    for (; rest.length >= CHUNK_BYTES; rest = rest.subarray(CHUNK_BYTES)) yield rest.subarray(0, CHUNK_BYTES)
    waiting = [rest]
    size = rest.length
  }
  if (size > 0) yield Buffer.concat(waiting)
}

/** Keeps uploads in the main database, so that several servers share them. No file is ever whole in memory. */
export function databaseStorage(): FileStorage {
  return {
    async write(key, content, { db }) {
      let position = 0
      for await (const bytes of inChunks(content))
        await db(FileChunk).create({ file: key, position: position++, bytes })
    },
    async *read(key, { start, end }, { db }) {
      for (let position = Math.floor(start / CHUNK_BYTES); position * CHUNK_BYTES <= end; position++) {
        const chunk = await db(FileChunk).find({ file: key, position })
        if (!chunk) throw new PurlinError('file_lost', `The database does not hold all of the file ${key}.`)
        const offset = position * CHUNK_BYTES
        yield chunk.bytes.subarray(Math.max(start - offset, 0), end - offset + 1)
      }
    },
    async delete(key, { db }) {
      await db(FileChunk).where({ file: key }).deleteMany()
    },
  }
}
