import type { Dialect } from '../dialect.ts'
import { scratchOnServer } from '../scratch-server.ts'
import { serverAddress } from '../server.ts'
import { sql } from '../sql.ts'
import { alterFound } from './alter-found.ts'
import { ddl } from './ddl.ts'
import { openPostgres } from './driver.ts'
import { grammar } from './grammar.ts'
import { introspect } from './introspect.ts'

const SSL_MODES = { off: 'disable', unverified: 'require', verify: 'verify-full' }

/** The dialect of PostgreSQL. */
export const postgres: Dialect = {
  schemes: ['postgres', 'postgresql'],
  grammar,
  ddl,
  introspect,
  alterFound,
  connect: openPostgres,

  replication: {
    // An asynchronous commit is acknowledged before it has been written.
    written: sql`select case current_setting('synchronous_commit') when 'off' then pg_current_wal_insert_lsn()
      else pg_current_wal_lsn() end - '0/0'`,
    replayed: sql`select case when pg_is_in_recovery() then pg_last_wal_replay_lsn() - '0/0' end`,
    position: BigInt,
  },

  scratch: (settings, name) =>
    scratchOnServer(openPostgres, settings, {
      name,
      create: `create database "${name}" template template0`,
      drop: `drop database if exists "${name}" with (force)`,
    }),

  shell(settings) {
    const { host, port, user, password, database } = serverAddress(settings)
    const variables = Object.entries({
      PGHOST: settings.socket ?? host,
      PGPORT: port?.toString(),
      PGUSER: user,
      PGPASSWORD: password,
      PGDATABASE: database,
      PGSSLMODE: SSL_MODES[settings.tls],
      PGSSLROOTCERT: settings.tlsCa,
      PGSSLCERT: settings.tlsCert,
      PGSSLKEY: settings.tlsKey,
    }).filter((entry): entry is [string, string] => entry[1] !== undefined)
    return { programs: ['psql'], args: ['--set', 'ON_ERROR_STOP=1'], env: Object.fromEntries(variables) }
  },

  kysely: ({ PostgresAdapter, PostgresIntrospector, PostgresQueryCompiler }) => ({
    createAdapter: () => new PostgresAdapter(),
    createIntrospector: (db) => new PostgresIntrospector(db),
    createQueryCompiler: () => new PostgresQueryCompiler(),
  }),
}
