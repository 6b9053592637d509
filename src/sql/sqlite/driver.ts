import { mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { failure } from '../database-error.ts'
import type { Driver } from '../driver.ts'
import { Mutex } from '../mutex.ts'
import type { ConnectionSettings } from '../settings.ts'
import { Handle } from './handle.ts'
import { loadSqlite } from './library.ts'

export function databaseFile({ root, location }: ConnectionSettings): string {
  return resolve(root, location.replace(/^\/\//, ''))
}

/**
 * One connection writes, and whoever holds it is alone with it, so no request can run inside another's transaction.
 * A second one reads, which under WAL never waits and sees only what is committed.
 */
export async function openSqlite(settings: ConnectionSettings): Promise<Driver> {
  const library = await loadSqlite()
  // Connections cannot share a database in memory, so ":memory:" is a file that is removed at close.
  const temporary = settings.location === ':memory:' ? mkdtempSync(join(tmpdir(), 'purlin-')) : undefined
  const file = temporary ? join(temporary, 'memory.db') : databaseFile(settings)
  const handles = new Set<Handle>()
  const writeLock = new Mutex()

  async function open(...pragmas: string[]): Promise<Handle> {
    const handle = new Handle(library, file, settings.lockTimeout)
    try {
      for (const pragma of pragmas) await handle.run({ text: `pragma ${pragma}`, values: [] })
    } catch (error) {
      handle.close()
      throw error
    }
    handles.add(handle)
    return handle
  }

  try {
    mkdirSync(dirname(file), { recursive: true })
  } catch (error) {
    throw failure('connection_failed', error)
  }
  // With anything less than "full", a power cut can undo a commit that was reported as stored.
  const writer = await open('journal_mode = wal', `synchronous = ${temporary ? 'off' : 'full'}`)
  const reader = await open('query_only = on')

  return {
    run: (statement, writes) =>
      writes ? writeLock.run(() => writer.run(statement), settings.lockTimeout) : reader.run(statement),

    async lease() {
      await writeLock.acquire(settings.lockTimeout)
      return {
        run: (statement) => writer.run(statement),
        release() {
          try {
            writer.reset()
          } finally {
            writeLock.release()
          }
        },
      }
    },

    async *stream(statement, size) {
      const handle = await open('query_only = on')
      try {
        yield* handle.stream(statement, size)
      } finally {
        handles.delete(handle)
        handle.close()
      }
    },

    async close() {
      // The writer goes last, because the last connection is the one that folds the WAL into the file.
      for (const handle of [...handles].reverse()) handle.close()
      if (temporary) rmSync(temporary, { recursive: true, force: true })
    },
  }
}
