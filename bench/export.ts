import { fork } from 'node:child_process'
import { once } from 'node:events'
import { fileURLToPath } from 'node:url'
import { testApp } from 'purlin/testing'
import { LIMITS } from '../src/importer/options.ts'
import { withSheet } from '../src/tabular/open.ts'
import { textOf } from '../src/tabular/sheet.ts'
import { DATABASES, fill, MACHINE, ROWS, Sale } from './stream-model.ts'

const MOST_MEGABYTES = 250
const SERVER = fileURLToPath(new URL('./sales-server.ts', import.meta.url))

/** Downloads the list, and reads the file as an import would. */
async function download(url: string) {
  const started = performance.now()
  const response = await fetch(url)
  if (!response.ok || !response.body) throw new Error(`${url} answered ${response.status}: ${await response.text()}`)
  const found = { bytes: 0, seconds: 0, rows: 0, sumOfIds: 0 }
  async function* measured(body: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const piece of body) {
      found.bytes += piece.length
      yield piece
    }
    found.seconds = (performance.now() - started) / 1000
  }
  await withSheet(measured(response.body), { limits: LIMITS, isKnown: () => true }, async (sheet) => {
    for await (const { cells } of sheet.rows()) {
      found.rows++
      found.sumOfIds += Number(textOf(cells[0]))
    }
  })
  return found
}

async function measure(database: string, format: string) {
  const server = fork(SERVER, { env: { ...process.env, DATABASE_URL: database } })
  try {
    const [origin] = await Promise.race([once(server, 'message'), once(server, 'exit')])
    const peak = async () => (await (await fetch(`${origin}/peak`)).json()) as number
    const before = await peak()
    return { before, ...(await download(`${origin}/admin/sale/-/export/${format}`)), most: await peak() }
  } finally {
    server.kill()
    if (server.exitCode === null) await once(server, 'exit')
  }
}

console.log(MACHINE)
const asked = process.argv.slice(2)
for (const [name, database] of Object.entries(DATABASES)) {
  if (asked.length > 0 && !asked.includes(name)) continue
  const app = await testApp({ models: [Sale], pages: false, database })
  try {
    await fill(app.db)
    const sum = await app.db(Sale).sum('id')
    for (const format of ['csv', 'xlsx']) {
      const { rows, sumOfIds, bytes, seconds, before, most } = await measure(
        app.database.connections.get().settings.url,
        format,
      )
      const fault = rows !== ROWS || sumOfIds !== sum ? 'WRONG ROWS' : most >= MOST_MEGABYTES ? 'TOO MUCH' : ''
      if (fault) process.exitCode = 1
      const file = `${rows} rows and ${Math.round(bytes / 1e6)} MB in ${seconds.toFixed(1)} s`
      console.log(
        `${name.padEnd(10)} ${format.padEnd(4)} ${file}, ${before} MB before, ${most} MB at most ${fault}`.trimEnd(),
      )
    }
  } finally {
    await app.close()
  }
}
