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
import { openReadOnly } from './read-only.ts'

/** The last row id would also be reported for a table with another kind of key, and for an ignored row. */
const NUMBERED_COLUMN = `select printf('"%w"', name) from pragma_table_info(?) where pk > 0
  group by null having count(*) = 1 and lower(type) = 'integer'`

type Writing = 'durably' | 'quickly' | 'never'

export function databaseFile({ root, location }: ConnectionSettings): string {
  return resolve(root, location.replace(/^\/\//, ''))
}

export async function openSqlite(settings: ConnectionSettings): Promise<Driver> {
  if (settings.location === ':memory:') return openTemporary(settings)
  const file = databaseFile(settings)
  if (settings.readOnly) return openReadOnly(file, (name) => openFile(name, settings, 'never'))
  try {
    mkdirSync(dirname(file), { recursive: true })
  } catch (error) {
    throw failure('connection_failed', error)
  }
  return openFile(file, settings, 'durably')
}

/** Connections cannot share a database in memory, so ":memory:" is a file that is removed at close. */
async function openTemporary(settings: ConnectionSettings): Promise<Driver> {
  const folder = mkdtempSync(join(tmpdir(), 'purlin-'))
  const driver = await openFile(join(folder, 'memory.db'), settings, 'quickly')
  return { ...driver, close: () => driver.close().finally(() => rmSync(folder, { recursive: true, force: true })) }
}

/**
 * One connection writes, and whoever holds it is alone with it, so no request can run inside another's transaction.
 * A second one reads, which under WAL never waits and sees only what is committed.
 */
async function openFile(name: string, settings: ConnectionSettings, writing: Writing): Promise<Driver> {
  const library = await loadSqlite()
  const readOnly = writing === 'never'
  const handles = new Set<Handle>()
  const writeLock = new Mutex()
  const patience: Patience = {
    timeout: settings.lockTimeoutMs,
    giveUp: () =>
      failure('timeout', `another transaction held the write lock for more than ${settings.lockTimeoutMs} ms`),
  }

  async function open(...pragmas: string[]): Promise<Handle> {
    const handle = new Handle(library, name, settings.lockTimeoutMs, readOnly)
    try {
      for (const pragma of pragmas) await handle.run({ text: `pragma ${pragma}`, values: [] })
    } catch (error) {
      handle.close()
      throw error
    }
    handles.add(handle)
    return handle
  }

  const journal = settings.wal === false ? [] : ['journal_mode = wal']
  // With anything less than "full", a power cut can undo a commit that was reported as stored.
  const synchronous = `synchronous = ${writing === 'durably' ? 'full' : 'off'}`
  const writer = readOnly ? await open() : await open(...journal, synchronous)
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
    },
  }
}
