import type { DatabaseSyncInstance, StatementSyncInstance } from '@photostructure/sqlite'

export type SqliteDatabase = DatabaseSyncInstance
export type SqliteStatement = StatementSyncInstance
export type SqliteLibrary = Pick<typeof import('@photostructure/sqlite'), 'DatabaseSync'>

/** Node's own SQLite where it can return rows as arrays, else a package with the same API. */
export async function loadSqlite(): Promise<SqliteLibrary> {
  const builtIn = process.getBuiltinModule('node:sqlite') as typeof import('@photostructure/sqlite') | undefined
  if (builtIn && 'setReturnArrays' in builtIn.StatementSync.prototype) return builtIn
  return import('@photostructure/sqlite')
}
