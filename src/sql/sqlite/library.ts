import type { DatabaseSyncInstance, StatementSyncInstance } from '@photostructure/sqlite'

export type SqliteDatabase = DatabaseSyncInstance
export type SqliteStatement = StatementSyncInstance
export type SqliteLibrary = Pick<typeof import('@photostructure/sqlite'), 'DatabaseSync'>

/** Before this version, two processes that write and checkpoint a WAL at the same moment can corrupt the file. */
const OLDEST_SOUND = '3.51.3'

/** Node's own SQLite where it is recent and can return rows as arrays, else a package with the same API. */
export async function loadSqlite(): Promise<SqliteLibrary> {
  const isSound = (process.versions.sqlite ?? '0').localeCompare(OLDEST_SOUND, 'en', { numeric: true }) >= 0
  const builtIn = isSound
    ? (process.getBuiltinModule('node:sqlite') as typeof import('@photostructure/sqlite') | undefined)
    : undefined
  if (builtIn && 'setReturnArrays' in builtIn.StatementSync.prototype) return builtIn
  return import('@photostructure/sqlite')
}
