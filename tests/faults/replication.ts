import { appendFileSync } from 'node:fs'
import { join } from 'node:path'
import { sql } from 'purlin'
import { SERVERS, startServer } from '../sql/servers.ts'

const [postgres, mariadb] = SERVERS
const portOf = (server) => new URL(server.url()).port
const withFlags = (kind, flags) => ({ ...kind, command: (...place) => `${kind.command(...place)} ${flags}` })

/** How to start a primary and a replica of each kind, and to hold the replica back. */
export const REPLICATED = [
  {
    name: 'PostgreSQL',
    programs: [...postgres.programs, 'pg_basebackup'],
    startPrimary: () =>
      startServer({
        ...postgres,
        prepare(folder, run) {
          postgres.prepare(folder, run)
          appendFileSync(join(folder, 'data/pg_hba.conf'), '\nlocal replication all trust\n')
        },
      }),
    startReplica: (primary) =>
      startServer({
        ...postgres,
        users: [],
        prepare: (_folder, run) =>
          run('pg_basebackup', `-D data -h ${primary.folder} -p ${portOf(primary)} -U admin -R -c fast --no-sync`),
        // A standby refuses serializable transactions.
        command: (...place) => postgres.command(...place).replace(/ --default_transaction_isolation=\S+/, ''),
      }),
    pause: sql`select pg_wal_replay_pause()`,
    resume: sql`select pg_wal_replay_resume()`,
  },
  {
    name: 'MariaDB',
    programs: mariadb.programs,
    startPrimary: () => startServer(withFlags(mariadb, '--log-bin=log --server-id=1')),
    async startReplica(primary) {
      const replica = await startServer({ ...withFlags(mariadb, '--server-id=2'), users: [] })
      const { username, password } = new URL(primary.url())
      const source = `master_host = '127.0.0.1', master_port = ${portOf(primary)}, master_user = '${username}',
        master_password = '${decodeURIComponent(password)}', master_use_gtid = slave_pos`
      await replica.admin.sql(sql.raw(`change master to ${source}`)).run()
      await replica.admin.sql`start slave`.run()
      return replica
    },
    pause: sql`stop slave sql_thread`,
    resume: sql`start slave sql_thread`,
  },
]
