import { resolve } from 'node:path'
import type { Dialect } from '../dialect.ts'
import { scratchOnServer } from '../scratch-server.ts'
import { serverAddress } from '../settings.ts'
import { ddl } from './ddl.ts'
import { openPostgres } from './driver.ts'
import { grammar } from './grammar.ts'

const SSL_MODES = { off: 'disable', unverified: 'require', verify: 'verify-full' }

/** The dialect of PostgreSQL. */
export const postgres: Dialect = {
  schemes: ['postgres', 'postgresql'],
  grammar,
  ddl,
  connect: openPostgres,

  scratch: (settings, name) =>
    scratchOnServer(openPostgres, settings, {
      name,
      create: `create database "${name}" template template0`,
      drop: `drop database if exists "${name}" with (force)`,
    }),

  shell(settings) {
    const { host, port, user, password, database } = serverAddress(settings)
    const file = (path: string | undefined): string | undefined => path && resolve(settings.root, path)
    const variables = Object.entries({
      PGHOST: settings.socket ?? host,
      PGPORT: port?.toString(),
      PGUSER: user,
      PGPASSWORD: password,
      PGDATABASE: database,
      PGSSLMODE: SSL_MODES[settings.tls],
      PGSSLROOTCERT: file(settings.tlsCa),
      PGSSLCERT: file(settings.tlsCert),
      PGSSLKEY: file(settings.tlsKey),
    }).filter((entry): entry is [string, string] => entry[1] !== undefined)
    return { programs: ['psql'], args: [], env: Object.fromEntries(variables) }
  },

  kysely: ({ PostgresAdapter, PostgresIntrospector, PostgresQueryCompiler }) => ({
    createAdapter: () => new PostgresAdapter(),
    createIntrospector: (db) => new PostgresIntrospector(db),
    createQueryCompiler: () => new PostgresQueryCompiler(),
  }),
}
