import { suggest } from '../core/suggest.ts'
import type { Dialect } from './dialect.ts'
import { mysql } from './mysql/dialect.ts'
import { postgres } from './postgres/dialect.ts'
import { type ConnectionSettings, invalidConnection } from './settings.ts'
import { sqlite } from './sqlite/dialect.ts'

/** The dialect for a connection's URL. The app's own come first, so that they can replace one of Purlin's. */
export function findDialect({ name, scheme }: ConnectionSettings, added: readonly Dialect[] = []): Dialect {
  const dialects = [...added, sqlite, postgres, mysql]
  const dialect = dialects.find(({ schemes }) => schemes.includes(scheme))
  if (dialect) return dialect
  const known = dialects.flatMap(({ schemes }) => schemes)
  throw invalidConnection(name, `has a URL for "${scheme}", which no dialect answers to.`, suggest(scheme, known))
}

// SQLite is always at hand, so it also serves as working space, whichever database an app is on.
export { SeenKeys } from './sqlite/seen-keys.ts'
