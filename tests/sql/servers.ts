import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { chownSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createApp, sql } from 'purlin'
import { vi } from 'vitest'
import { findProgram } from '../support/programs.ts'

// Servers of the tests' own, which may be stopped. Their defaults are awkward on purpose.

export const PASSWORD = 'p@ss w/rd'

// Neither server runs as root.
const OWNER = process.getuid?.() === 0 ? { uid: 65_534, gid: 65_534 } : undefined

const postgres = {
  name: 'PostgreSQL',
  scheme: 'postgres',
  programs: ['initdb', 'postgres', 'psql'],
  stopSignal: 'SIGQUIT',
  admin: 'admin',
  database: 'postgres',
  socket: (folder) => folder,
  prepare(folder, run) {
    run('initdb', '-D data -U admin --no-sync -E UTF8 --locale=C')
    const rules = [
      'local all all trust',
      'hostssl all certified 127.0.0.0/8 cert',
      'host all all 127.0.0.0/8 scram-sha-256',
    ]
    writeFileSync(join(folder, 'data/pg_hba.conf'), rules.join('\n'))
  },
  command: (folder, port) => `postgres -D data -p ${port} -k ${folder} -h 127.0.0.1 --fsync=off --ssl=on
    --ssl_cert_file=../server.crt --ssl_key_file=../server.key --ssl_ca_file=../certified.crt
    --datestyle=German --timezone=Asia/Tokyo --default_transaction_isolation=serializable`,
  users: [`create user ann createdb password '${PASSWORD}'`, 'create user certified'],
  isEncrypted: sql`select 1 from pg_stat_ssl where pid = pg_backend_pid() and ssl`,
  sleep: (seconds) => sql`select pg_sleep(${seconds})`,
  ownId: sql`select pg_backend_pid() as id`,
  end: (id) => sql`select pg_terminate_backend(${id}, 5000)`,
}

const mariadb = {
  name: 'MariaDB',
  scheme: 'mysql',
  programs: ['mariadb-install-db', 'mariadbd', 'mariadb'],
  stopSignal: 'SIGKILL',
  admin: 'root',
  database: 'mysql',
  socket: (folder) => join(folder, 'socket'),
  prepare: (folder, run) =>
    run(
      'mariadb-install-db',
      `--no-defaults --datadir=${folder}/data --auth-root-authentication-method=normal --skip-test-db --innodb-log-file-size=4M`,
    ),
  command: (folder, port) => `mariadbd --no-defaults --datadir=${folder}/data --port=${port} --socket=${folder}/socket
    --bind-address=127.0.0.1 --skip-name-resolve --innodb-log-file-size=4M
    --ssl-cert=${folder}/server.crt --ssl-key=${folder}/server.key --ssl-ca=${folder}/certified.crt
    --character-set-server=latin1 --default-time-zone=+09:00 --autocommit=0 --sql-mode=ANSI --auto-increment-increment=3`,
  users: [
    `grant all on *.* to ann@'127.0.0.1' identified by '${PASSWORD}'`,
    "grant all on *.* to certified@'127.0.0.1' require x509",
  ],
  isEncrypted: sql`select 1 from information_schema.session_status where variable_name = 'SSL_CIPHER' and variable_value <> ''`,
  sleep: (seconds) => sql`select sleep(${seconds})`,
  ownId: sql`select connection_id() as id`,
  end: (id) => sql.raw(`kill ${id}`),
}

export const SERVERS = [postgres, mariadb]

export async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1')
  await once(probe, 'listening')
  const { port } = probe.address()
  await once(probe.close(), 'close')
  return port
}

/** Starts a server in a new folder. Its certificate is for 127.0.0.1 alone, and `certified` is a client's. */
export async function startServer(kind) {
  const folder = mkdtempSync(join(tmpdir(), 'purlin-server-'))
  if (OWNER) chownSync(folder, OWNER.uid, OWNER.gid)
  const options = { cwd: folder, ...OWNER }
  const run = (program, args) => execFileSync(findProgram(program), args.split(/\s+/), { ...options, stdio: 'pipe' })
  for (const name of ['server', 'certified']) {
    const key = '-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes'
    run(
      'openssl',
      `req -x509 ${key} -keyout ${name}.key -out ${name}.crt -subj /CN=${name} -addext subjectAltName=IP:127.0.0.1`,
    )
  }
  kind.prepare(folder, run)

  const port = await freePort()
  const viaSocket = { url: `${kind.scheme}://${kind.admin}@:${port}/${kind.database}`, socket: kind.socket(folder) }
  const admin = createApp({ env: {}, database: viaSocket })
  const [program, ...args] = kind.command(folder, port).split(/\s+/)
  let child
  const server = {
    folder,
    viaSocket,
    admin: admin.db,
    url: (user = `ann:${encodeURIComponent(PASSWORD)}`, host = '127.0.0.1') =>
      `${kind.scheme}://${user}@${host}:${port}/${kind.database}`,
    async start() {
      child = spawn(findProgram(program), args, { ...options, stdio: 'ignore' })
      await vi.waitFor(() => admin.db.sql`select 1`.all(), { timeout: 40_000, interval: 50 })
    },
    async stop() {
      if (child.kill(kind.stopSignal)) await once(child, 'exit')
    },
    /** To the server and to each process that it has started. It is stopped first, so that it starts no more. */
    signal(name) {
      child.kill('SIGSTOP')
      const children = spawnSync('pgrep', ['-P', String(child.pid)], { encoding: 'utf8' }).stdout.match(/\d+/g) ?? []
      for (const pid of [...children, child.pid]) process.kill(Number(pid), name)
    },
    async kill() {
      server.signal('SIGKILL')
      await once(child, 'exit')
    },
    async remove() {
      await admin.close()
      await server.stop()
      rmSync(folder, { recursive: true, force: true })
    },
  }
  try {
    await server.start()
    for (const statement of kind.users) await admin.db.sql(sql.raw(statement)).run()
  } catch (error) {
    await server.remove()
    throw error
  }
  return server
}
