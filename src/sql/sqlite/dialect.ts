import { mkdirSync } from 'node:fs'
import { mkdir, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import type { Dialect } from '../dialect.ts'
import { alterFound } from './alter-found.ts'
import { backUp } from './backup.ts'
import { ddl } from './ddl.ts'
import { databaseFile, openSqlite } from './driver.ts'
import { grammar } from './grammar.ts'
import { introspect } from './introspect.ts'

/** The dialect of SQLite. */
export const sqlite: Dialect = {
  schemes: ['sqlite'],
  grammar,
  ddl,
  introspect,
  alterFound,
  connect: openSqlite,
  fileOf: databaseFile,
  backUp,

  async scratch(_settings, name) {
    const folder = join(tmpdir(), name)
    await mkdir(folder)
    return { url: `sqlite:${join(folder, 'scratch.db')}`, drop: () => rm(folder, { recursive: true, force: true }) }
  },

  shell(settings) {
    const args = ['-cmd', 'pragma foreign_keys = on', '-cmd', `.timeout ${settings.lockTimeoutMs}`]
    if (settings.location === ':memory:') return { programs: ['sqlite3'], args, env: {} }
    const file = databaseFile(settings)
    mkdirSync(dirname(file), { recursive: true })
    return { programs: ['sqlite3'], args: [...args, file], env: {} }
  },

  kysely: ({ SqliteAdapter, SqliteIntrospector, SqliteQueryCompiler }) => ({
    createAdapter: () => new SqliteAdapter(),
    createIntrospector: (db) => new SqliteIntrospector(db),
    createQueryCompiler: () => new SqliteQueryCompiler(),
  }),
}
