import type { Clock } from '../core/clock.ts'
import type { Logger } from '../core/logger.ts'
import type { SudoDb } from '../model/db.ts'

/** What a storage may use of the app that it serves. */
export interface StorageHost {
  readonly root: string
  readonly db: SudoDb
  readonly clock: Clock
  readonly logger: Logger
}

/** Bytes from `start` up to and including `end`. */
export interface ByteRange {
  readonly start: number
  readonly end: number
}

/** Keeps the bytes of uploaded files. A key has only letters, digits and hyphens, and is written once. */
export interface FileStorage {
  /** If `content` throws, so must this. Purlin then deletes the key. */
  write(key: string, content: AsyncIterable<Uint8Array>, app: StorageHost): Promise<void>
  /** The range is never empty, and lies within what was written. */
  read(key: string, range: ByteRange, app: StorageHost): AsyncIterable<Uint8Array>
  /** A key that holds nothing, or only part of a file, is no error. */
  delete(key: string, app: StorageHost): Promise<void>
}
