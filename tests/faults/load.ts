import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { createApp } from 'purlin'
import { expect, onTestFinished, vi } from 'vitest'
import { project, ROOT } from '../support/cli.ts'
import { recordingLogger } from '../web/support.ts'
import { Entry, options, Receipt } from './ledger.ts'

const WRITERS = 8

export const eventually = (check) => vi.waitFor(check, { timeout: 90_000, interval: 50 })

/** The ledger in a folder, with its tables made. `open` gives it in this process, and `start` runs `purlin start`. */
export async function deployLedger(DATABASE_URL = 'sqlite:data/app.db') {
  const ledger = JSON.stringify(join(ROOT, 'tests/faults/ledger.ts'))
  const { folder, launch, purlin } = project({
    'app.ts': `import { createApp } from 'purlin'\nimport { options } from ${ledger}\nexport default createApp(options)`,
  })
  const env = { DATABASE_URL, PURLIN_SECRET: 'secret '.repeat(6), HOST: '127.0.0.1', PORT: '0' }
  function open(more = {}) {
    const app = createApp({ ...options, root: folder, env, mode: 'production', logger: recordingLogger(), ...more })
    onTestFinished(() => app.close())
    return app
  }
  const builder = open()
  await builder.migrations.make()
  await builder.migrations.up()
  await builder.close()
  return { folder, env, open, start: () => launch(['start'], { env }), purlin: (...args) => purlin(args, { env }) }
}

/** Clients that write to `load.url` without a pause, and note which writes were acknowledged. */
export function startLoad(url) {
  let [sent, isOver] = [0, false]
  const load = {
    url,
    acknowledged: [],
    statuses: new Set(),
    async goesOn(more = 40) {
      const wanted = load.acknowledged.length + more
      await eventually(() => expect(load.acknowledged.length).toBeGreaterThanOrEqual(wanted))
    },
    async stop() {
      isOver = true
      await writers
    },
  }
  async function write() {
    while (!isOver) {
      const code = `e${++sent}`
      const response = await fetch(`${load.url}/entries/${code}`, { method: 'POST' }).catch(() => undefined)
      await response?.text().catch(() => {})
      load.statuses.add(response?.status ?? 'no answer')
      if (response?.status === 201) load.acknowledged.push(code)
      else await sleep(100)
    }
  }
  const writers = Promise.all(Array.from({ length: WRITERS }, write))
  onTestFinished(load.stop)
  return load
}

/** Every acknowledged write is there, and no write is there by half. */
export async function expectWhole(app, acknowledged) {
  const entries = await app.db(Entry).orderBy('id').all()
  const stored = new Set(entries.map(({ code }) => code))
  expect(acknowledged.filter((code) => !stored.has(code))).toEqual([])
  const receipts = await app.db(Receipt).orderBy('entryId').all()
  expect(receipts.map(({ entryId }) => entryId)).toEqual(entries.map(({ id }) => id))
}

/** The job of each write has run. */
export function allFiled(app) {
  return eventually(async () => expect(await app.db(Entry).where({ isFiled: false }).count()).toBe(0))
}
