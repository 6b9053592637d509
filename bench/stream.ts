import { execFileSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { sql } from 'purlin'
import { testApp } from 'purlin/testing'
import { DATABASES, fill, MACHINE, ROWS, Sale } from './stream-model.ts'
import type { Reading, Way } from './stream-reader.ts'

const MOST_MEGABYTES = 200
const READER = fileURLToPath(new URL('./stream-reader.ts', import.meta.url))
const WAYS: Way[] = [
  'model',
  'sorted without an index',
  'in a transaction',
  'hand-written SQL',
  'reader stalls for 5 s',
]

function read(url: string, way: Way): Reading {
  const env = { ...process.env, DATABASE_URL: url }
  return JSON.parse(execFileSync(process.execPath, [...process.execArgv, READER, way], { env, encoding: 'utf8' }))
}

console.log(MACHINE)
for (const [name, database] of Object.entries(DATABASES)) {
  const app = await testApp({ models: [Sale], pages: false, database })
  try {
    await fill(app.db)
    const version = sql.variants({ sqlite: sql`sqlite_version()`, default: sql`version()` })
    console.log(`\n${name}: ${(await app.db.sql`select ${version} as version`.first())?.version}`)
    const sum = await app.db(Sale).sum('id')
    for (const way of WAYS) {
      const { rows, sumOfIds, seconds, startMegabytes, peakMegabytes } = read(
        app.database.connections.get().settings.url,
        way,
      )
      const fault = rows !== ROWS || sumOfIds !== sum ? 'WRONG ROWS' : peakMegabytes >= MOST_MEGABYTES ? 'TOO MUCH' : ''
      if (fault) process.exitCode = 1
      const figures = `${rows} rows in ${seconds.toFixed(1)} s, ${startMegabytes} MB before, ${peakMegabytes} MB at most`
      console.log(`  ${way.padEnd(24)} ${figures} ${fault}`.trimEnd())
    }
  } finally {
    await app.close()
  }
}
