import { createApp, sql } from 'purlin'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { SERVERS, startServer } from '../sql/servers.ts'
import { findProgram } from '../support/programs.ts'
import { statusOf } from '../web/support.ts'
import { Entry } from './ledger.ts'
import { allFiled, deployLedger, eventually, expectWhole, startLoad } from './load.ts'

const KILLS = Number(process.env.TEST_KILLS ?? 3)

async function killTheApp(database) {
  const { start, open } = await deployLedger(database)
  let load
  for (let kills = 0; kills < KILLS; kills++) {
    const running = start()
    const url = await running.url()
    load ??= startLoad(url)
    load.url = url
    await load.goesOn()
    running.child.kill('SIGKILL')
    await running.ended
  }
  await load.stop()
  expect(load.statuses).toEqual(new Set([201, 'no answer']))
  const app = open()
  await expectWhole(app, load.acknowledged)
  await app.listen()
  await allFiled(app)
  return app
}

describe('SQLite', () => {
  test('loses no acknowledged write when the app is killed again and again', async () => {
    const app = await killTheApp()
    expect(await app.db.sql`pragma integrity_check`.all()).toEqual([{ integrity_check: 'ok' }])
  })

  test('SIGTERM lets a request and a job finish', async () => {
    const { start, open } = await deployLedger()
    const running = start()
    const answer = fetch(`${await running.url()}/slow`, { method: 'POST' })
    await Promise.all([running.prints(/The request waits/), running.prints(/The job waits/)])
    running.child.kill('SIGTERM')
    expect(await (await answer).text()).toContain('Finished')
    expect(await running.ended).toBe(0)
    const app = open()
    expect((await app.db(Entry).orderBy('code').all()).map(({ code }) => code)).toEqual(['job', 'request'])
    expect(await app.jobs.runDue()).toBe(0)
  })
})

for (const kind of SERVERS) {
  describe.skipIf(![...kind.programs, 'openssl'].every(findProgram))(kind.name, () => {
    let server
    let databases = 0
    beforeAll(async () => {
      server = await startServer(kind)
    })
    afterAll(() => server?.remove())

    async function newDatabase() {
      const name = `ledger${++databases}`
      const owner = createApp({ env: {}, database: server.url() })
      await owner.db.sql(sql.raw(`create database ${name}`)).run()
      await owner.close()
      return server.url().replace(/\w+$/, name)
    }

    test('loses no acknowledged write when the app is killed again and again', async () => {
      await killTheApp(await newDatabase())
    })

    test('loses none when it is killed itself, and the same app process goes on each time it is back', async () => {
      const { start, open } = await deployLedger(await newDatabase())
      const running = start()
      const load = startLoad(await running.url())
      for (let kills = 0; kills < KILLS; kills++) {
        await load.goesOn()
        await server.kill()
        const statuses = ['/count', '/health', '/', '/health/live'].map((path) => statusOf(fetch(load.url + path)))
        expect(await Promise.all(statuses)).toEqual([503, 503, 200, 200])
        await server.start()
      }
      await load.goesOn()
      await load.stop()
      expect(load.statuses).toEqual(new Set([201, 503]))
      expect(running.output).toContain('Could not connect to the database')
      const app = open()
      await expectWhole(app, load.acknowledged)
      await allFiled(app)
      expect(await running.stop()).toBe(0)
    })

    test('gets 503 for requests while it is frozen, and is used again when it thaws', async () => {
      const { open, env } = await deployLedger(await newDatabase())
      const app = open({ database: `${env.DATABASE_URL}?connectTimeout=1` })
      const load = startLoad(await app.listen())
      await load.goesOn()
      server.signal('SIGSTOP')
      try {
        // It ends only once every write under way has had its answer.
        await load.stop()
        expect(await statusOf(fetch(`${load.url}/count`))).toBe(503)
      } finally {
        server.signal('SIGCONT')
      }
      expect(load.statuses).toEqual(new Set([201, 503]))
      await eventually(async () => expect(await statusOf(fetch(`${load.url}/count`))).toBe(200))
      await expectWhole(app, load.acknowledged)
    })

    test('is not taken for frozen during a slow query', async () => {
      const { open, env } = await deployLedger(await newDatabase())
      const { db } = open({ database: `${env.DATABASE_URL}?connectTimeout=1` })
      expect(await db.sql(kind.sleep(3)).all()).toHaveLength(1)
    })
  })
}
