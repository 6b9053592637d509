import type { Dialect, ShellCommand } from '../dialect.ts'
import { scratchOnServer } from '../scratch-server.ts'
import { serverAddress } from '../server.ts'
import { sql } from '../sql.ts'
import { alterFound } from './alter-found.ts'
import { ddl } from './ddl.ts'
import { openMysql } from './driver.ts'
import { grammar } from './grammar.ts'
import { introspect } from './introspect.ts'

/** The dialect of MariaDB and MySQL. */
export const mysql: Dialect = {
  schemes: ['mysql', 'mariadb'],
  grammar,
  ddl,
  introspect,
  alterFound,
  connect: openMysql,

  replication: {
    written: sql`select @@gtid_binlog_pos`,
    replayed: sql`select @@gtid_slave_pos`,
    position(answer) {
      // Several replication domains have no one order.
      const sequence = /^\d+-\d+-(\d+)$/.exec(answer)?.[1]
      return sequence === undefined ? undefined : BigInt(sequence)
    },
  },

  scratch: (settings, name) =>
    scratchOnServer(openMysql, settings, {
      name,
      create: `create database \`${name}\``,
      drop: `drop database if exists \`${name}\``,
    }),

  shell(settings): ShellCommand {
    const { host, port, user, password, database } = serverAddress(settings)
    const options = Object.entries({
      ...(settings.socket ? { socket: settings.socket } : { protocol: 'tcp', host, port }),
      user,
      database,
      'default-character-set': settings.charset ?? 'utf8mb4',
      'ssl-ca': settings.tlsCa,
      'ssl-cert': settings.tlsCert,
      'ssl-key': settings.tlsKey,
      ssl: settings.tls === 'off' ? undefined : 1,
      'ssl-verify-server-cert': settings.tls === 'verify' ? 1 : undefined,
    })
    return {
      programs: ['mariadb', 'mysql'],
      args: options.filter(([, value]) => value !== undefined).map(([option, value]) => `--${option}=${value}`),
      env: password ? { MYSQL_PWD: password } : {},
    }
  },

  kysely: ({ MysqlAdapter, MysqlIntrospector, MysqlQueryCompiler }) => ({
    // Otherwise Kysely would send "returning" all the same, and give a count where its types promise rows.
    createAdapter: () => Object.defineProperty(new MysqlAdapter(), 'supportsReturning', { value: true }),
    createIntrospector: (db) => new MysqlIntrospector(db),
    createQueryCompiler: () => new MysqlQueryCompiler(),
  }),
}
