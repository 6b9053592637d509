import { mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { failure } from '../database-error.ts'
import type { Driver, Result, Statement } from '../driver.ts'
import { runWithKeys } from '../inserted-keys.ts'
import { Mutex, type Patience } from '../mutex.ts'
import { unquoted } from '../outline.ts'
import type { ConnectionSettings } from '../settings.ts'
import { Handle } from './handle.ts'
import { loadSqlite } from './library.ts'
import { untouchedName } from './read-only.ts'

/** The last row id would also be reported for a table with another kind of key, and for an ignored row. */
const NUMBERED_COLUMN = `select printf('"%w"', name) from pragma_table_info(?) where pk > 0
  group by null having count(*) = 1 and lower(type) = 'integer'`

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
  const readOnly = settings.readOnly === true && !temporary
  const name = readOnly ? await untouchedName(file) : file
  const handles = new Set<Handle>()
  const writeLock = new Mutex()
  const patience: Patience = {
    timeout: settings.lockTimeout,
    giveUp: () =>
      failure('timeout', `another transaction held the write lock for more than ${settings.lockTimeout} ms`),
  }

  async function open(...pragmas: string[]): Promise<Handle> {
    const handle = new Handle(library, name, settings.lockTimeout, readOnly)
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
  const journal = settings.wal === false ? [] : ['journal_mode = wal']
  // With anything less than "full", a power cut can undo a commit that was reported as stored.
  const writer = readOnly ? await open() : await open(...journal, `synchronous = ${temporary ? 'off' : 'full'}`)
  const reader = await open('query_only = on')

  function write(statement: Statement): Promise<Result> {
    if (!statement.wantsKeys) return writer.run(statement)
    return runWithKeys(statement, (table) => ({ text: NUMBERED_COLUMN, values: [unquoted(table)] }), write)
  }

  return {
    run: (statement, writes) => (writes ? writeLock.run(() => write(statement), patience) : reader.run(statement)),

    async lease() {
      await writeLock.acquire(patience)
      return {
        run: write,
        stream: (statement, size) => writer.stream(statement, size),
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
