import { open, stat } from 'node:fs/promises'
import { pathToFileURL } from 'node:url'
import { PurlinError } from '../../core/errors.ts'

const MAGIC = 'SQLite format 3\0'
const FORMAT_AT = 18
const WAL_FORMAT = 2

/**
 * The name by which to open a file so that nothing is written beside it. Even a reader makes the side files of a
 * database in WAL mode, unless told that it cannot change. If they are missing, no process has it open.
 */
export async function untouchedName(file: string): Promise<string> {
  const found = await stat(file).catch(() => undefined)
  if (!found?.isFile()) {
    throw new PurlinError('no_database', `There is no database file at ${file}.`, { fix: 'Check the path in its URL.' })
  }
  const handle = await open(file)
  const { buffer } = await handle.read(Buffer.alloc(FORMAT_AT + 1)).finally(() => handle.close())
  if (found.size > 0 && !buffer.toString('latin1').startsWith(MAGIC)) {
    throw new PurlinError('not_a_database', `${file} is not a SQLite database.`, {
      fix: 'If it is a dump, load it into a database first. If it is compressed or encrypted, undo that.',
    })
  }
  const isAtRest = buffer[FORMAT_AT] === WAL_FORMAT && !(await stat(`${file}-wal`).catch(() => undefined))
  return isAtRest ? `${pathToFileURL(file).href}?immutable=1` : file
}
