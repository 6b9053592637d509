import { existsSync, statSync } from 'node:fs'
import { open, stat } from 'node:fs/promises'
import { pathToFileURL } from 'node:url'
import { PurlinError } from '../../core/errors.ts'
import type { Driver } from '../driver.ts'

const MAGIC = 'SQLite format 3\0'
const FORMAT_AT = 18
const WAL_FORMAT = 2

function isInUse(file: string): boolean {
  return existsSync(`${file}-wal`) || existsSync(`${file}-journal`)
}

/** Differs once the file has been written to or replaced. */
function versionOf(file: string): string {
  const found = statSync(file, { bigint: true, throwIfNoEntry: false })
  return `${found?.ino} ${found?.size} ${found?.mtimeNs}`
}

/** Whether it is a database in WAL mode that no process has open. */
async function isAtRest(file: string): Promise<boolean> {
  const found = await stat(file).catch(() => undefined)
  if (!found?.isFile()) {
    throw new PurlinError('no_database', `There is no database file at ${file}.`, { fix: 'Check the path in its URL.' })
  }
  // Closing a file drops every lock that this process has on it, those of its other SQLite connections too.
  if (isInUse(file)) return false
  const handle = await open(file)
  const { buffer } = await handle.read(Buffer.alloc(FORMAT_AT + 1)).finally(() => handle.close())
  if (found.size > 0 && !buffer.toString('latin1').startsWith(MAGIC)) {
    throw new PurlinError('not_a_database', `${file} is not a SQLite database.`, {
      fix: 'If it is a dump, load it into a database first. If it is compressed or encrypted, undo that.',
    })
  }
  return buffer[FORMAT_AT] === WAL_FORMAT
}

/**
 * Opens a file so that nothing is written beside it. Even a reader makes the side files of a database in WAL mode,
 * unless told that it cannot change. SQLite then never looks for changes, so the first one has it opened anew.
 */
export async function openReadOnly(file: string, connect: (name: string) => Promise<Driver>): Promise<Driver> {
  const version = versionOf(file)
  if (!(await isAtRest(file))) return connect(file)
  const unchanging = await connect(`${pathToFileURL(file).href}?immutable=1`)
  let live: Promise<Driver> | undefined

  async function current(): Promise<Driver> {
    if (!live && !isInUse(file) && versionOf(file) === version) return unchanging
    live ??= connect(file).catch((error: unknown) => {
      live = undefined
      throw error
    })
    return live
  }

  return {
    run: async (statement, writes) => (await current()).run(statement, writes),
    lease: async () => (await current()).lease(),
    async *stream(statement, size) {
      yield* (await current()).stream(statement, size)
    },
    async close() {
      await unchanging.close()
      await (await live?.catch(() => undefined))?.close()
    },
  }
}
