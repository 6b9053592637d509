import { resolve } from 'node:path'
import type { Dialect, ShellCommand } from '../dialect.ts'
import { scratchOnServer } from '../scratch-server.ts'
import { serverAddress } from '../settings.ts'
import { ddl } from './ddl.ts'
import { openMysql } from './driver.ts'
import { grammar } from './grammar.ts'

/** The dialect of MariaDB and MySQL. */
export const mysql: Dialect = {
  schemes: ['mysql', 'mariadb'],
  grammar,
  ddl,
  connect: openMysql,

  scratch: (settings, name) =>
    scratchOnServer(openMysql, settings, {
      name,
      create: `create database \`${name}\``,
      drop: `drop database if exists \`${name}\``,
    }),

  shell(settings): ShellCommand {
    const { host, port, user, password, database } = serverAddress(settings)
    const file = (path: string | undefined): string | undefined => path && resolve(settings.root, path)
    const options = Object.entries({
      ...(settings.socket ? { socket: settings.socket } : { protocol: 'tcp', host, port }),
      user,
      database,
      'default-character-set': settings.charset ?? 'utf8mb4',
      'ssl-ca': file(settings.tlsCa),
      'ssl-cert': file(settings.tlsCert),
      'ssl-key': file(settings.tlsKey),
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
    createAdapter: () => new MysqlAdapter(),
    createIntrospector: (db) => new MysqlIntrospector(db),
    createQueryCompiler: () => new MysqlQueryCompiler(),
  }),
}
