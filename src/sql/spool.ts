import { randomUUID } from 'node:crypto'
import { type FileHandle, open, unlink } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { deserialize, serialize } from 'node:v8'
import type { Result, ResultColumn } from './driver.ts'

/** A result that is parked on disk, so that its connection is free for other statements while it is read. */
export class Spool {
  readonly #file: FileHandle
  readonly #lengths: number[] = []
  #columns: readonly ResultColumn[] = []

  private constructor(file: FileHandle) {
    this.#file = file
  }

  static async open(): Promise<Spool> {
    const path = join(tmpdir(), `purlin-${randomUUID()}`)
    const file = await open(path, 'wx+', 0o600)
    // Without a name, the rows are gone with the process, however it ends.
    await unlink(path)
    return new Spool(file)
  }

  async fill(batches: AsyncIterable<Result>): Promise<void> {
    for await (const { rows, columns } of batches) {
      const bytes = serialize(rows)
      if (this.#lengths.push(bytes.length) === 1) this.#columns = columns()
      await this.#file.appendFile(bytes)
    }
  }

  async *read(): AsyncGenerator<Result> {
    let position = 0
    for (const length of this.#lengths) {
      const { buffer } = await this.#file.read(Buffer.alloc(length), 0, length, position)
      position += length
      yield { rows: deserialize(buffer), affected: 0, columns: () => this.#columns }
    }
  }

  close(): Promise<void> {
    return this.#file.close()
  }
}
