import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { type AddressInfo, createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { createInterface } from 'node:readline'

const DEBIAN = '/usr/lib/postgresql'
const PROGRAMS = existsSync(DEBIAN) ? readdirSync(DEBIAN).map((version) => join(DEBIAN, version, 'bin')) : []
/** PostgreSQL refuses to run as root. */
const OWNER = process.getuid?.() === 0 ? { uid: 65_534, gid: 65_534 } : undefined

const ON_ONE_CORE = '--max_parallel_workers_per_gather=0'

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1')
  await once(probe, 'listening')
  const { port } = probe.address() as AddressInfo
  await once(probe.close(), 'close')
  return port
}

/** Runs `work` with a new PostgreSQL server, which stays off the core that is being measured. */
export async function withPostgres<T>(work: (url: string) => Promise<T>): Promise<T> {
  const cwd = mkdtempSync(join(tmpdir(), 'purlin-bench-'))
  if (OWNER) chownSync(cwd, OWNER.uid, OWNER.gid)
  const options = { cwd, ...OWNER, env: { PATH: [process.env.PATH, ...PROGRAMS].join(delimiter) } }
  execFileSync('initdb', ['-D', 'data', '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--no-sync'], options)
  const port = await freePort()
  const command = ['postgres', '-D', 'data', '-h', '127.0.0.1', '-p', String(port), '-k', cwd, ON_ONE_CORE]
  const server = spawn('taskset', ['-c', '1', ...command], options)
  const exited = once(server, 'exit')
  try {
    const ready = new Promise((resolve) => {
      createInterface(server.stderr).on('line', (line) => line.includes('ready to accept') && resolve(true))
    })
    if ((await Promise.race([ready, exited])) !== true) throw new Error('PostgreSQL did not start.')
    return await work(`postgres://postgres@127.0.0.1:${port}/postgres`)
  } finally {
    server.kill('SIGQUIT')
    await exited
    rmSync(cwd, { recursive: true, force: true })
  }
}
