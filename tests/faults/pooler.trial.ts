import { execFileSync } from 'node:child_process'
import { chmodSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { sql } from 'purlin'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { freePort, PASSWORD, SERVERS, startServer } from '../sql/servers.ts'
import { launch, ROOT, temporaryFolder } from '../support/cli.ts'
import { findProgram } from '../support/programs.ts'
import { Entry } from './ledger.ts'
import { allFiled, deployLedger, eventually, expectWhole, startLoad } from './load.ts'

const [postgres] = SERVERS
const MANUAL = readFileSync(join(ROOT, 'docs/deployment.md'), 'utf8')

describe.skipIf(![...postgres.programs, 'openssl', 'pgbouncer', 'pg_dump'].every(findProgram))('PgBouncer', () => {
  let server
  beforeAll(async () => {
    server = await startServer(postgres)
    const ofRole = MANUAL.match(/^alter role .*(?=;)/gm).map((line) => line.replace('shop', 'ann'))
    for (const statement of [...ofRole, 'create database shop owner ann', 'create database restored owner ann'])
      await server.admin.sql(sql.raw(statement)).run()
  })
  afterAll(() => server?.remove())

  /** With the manual's settings, and fewer server connections than the app has, so that they change hands. */
  async function configurePooler() {
    const [folder, port] = [temporaryFolder(), await freePort()]
    const settings = MANUAL.match(/\[databases\][^`]*/)[0]
      .replace('5432', new URL(server.url()).port)
      .replace('6432', port)
      .replace('/etc/pgbouncer', folder)
      .replace(/default_pool_size = \d+/, 'default_pool_size = 3')
    chmodSync(folder, 0o755)
    writeFileSync(join(folder, 'userlist.txt'), `"ann" "${PASSWORD}"\n`)
    writeFileSync(join(folder, 'pgbouncer.ini'), `${settings}unix_socket_dir =\n`)
    const url = server.url().replace(/:\d+\/\w+$/, `:${port}/shop?pooler=true`)
    async function start() {
      const asNobody = process.getuid() === 0 ? ['-u', 'nobody'] : []
      const running = launch(findProgram('pgbouncer'), [...asNobody, join(folder, 'pgbouncer.ini')])
      await running.prints(/process up/)
      return running
    }
    return { url, start }
  }

  test('carries migrations, writes, jobs and streams, may be killed, and a dump made meanwhile is whole', async () => {
    const { url, start } = await configurePooler()
    const pooler = await start()
    const { open } = await deployLedger(url)
    const app = open()
    const load = startLoad(await app.listen())
    await load.goesOn(100)
    expect(load.statuses).toEqual(new Set([201]))

    pooler.child.kill('SIGKILL')
    await eventually(() => expect(load.statuses).toContain(503))
    await start()
    await load.goesOn()
    const beforeDump = [...load.acknowledged]
    const [direct, restored] = ['shop', 'restored'].map((name) => server.url().replace(/\w+$/, name))
    const dump = join(temporaryFolder(), 'shop.dump')
    expect(await launch(findProgram('pg_dump'), ['--format=custom', `--file=${dump}`, direct]).ended).toBe(0)
    await load.stop()

    expect(load.statuses).toEqual(new Set([201, 503]))
    await expectWhole(app, load.acknowledged)
    await allFiled(app)
    const streamed = []
    for await (const entry of app.db(Entry).stream()) streamed.push(entry)
    expect(streamed).toHaveLength(await app.db(Entry).count())
    execFileSync(findProgram('pg_restore'), [`--dbname=${restored}`, dump])
    await expectWhole(open({ database: restored }), beforeDump)
  })
})
