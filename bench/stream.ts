import { execFileSync } from 'node:child_process'
import { cpus, totalmem } from 'node:os'
import { fileURLToPath } from 'node:url'
import { type SudoDb, sql } from 'purlin'
import { testApp } from 'purlin/testing'
import { Sale } from './stream-model.ts'
import type { Reading, Way } from './stream-reader.ts'

const SIDE = 1000
const ROWS = SIDE * SIDE
const MOST_MEGABYTES = 200
const READER = fileURLToPath(new URL('./stream-reader.ts', import.meta.url))
const WAYS: Way[] = [
  'model',
  'sorted without an index',
  'in a transaction',
  'hand-written SQL',
  'reader stalls for 5 s',
]
const DATABASES = {
  SQLite: 'sqlite::memory:',
  PostgreSQL: process.env.TEST_POSTGRES_URL || 'postgres://postgres@127.0.0.1:5432/postgres',
  MariaDB: process.env.TEST_MARIADB_URL || 'mysql://root@127.0.0.1:3306/mysql',
}

/** The notes alone are 200 MB, so a reader that kept them could not stay under the limit. */
async function fill(db: SudoDb): Promise<void> {
  await db(Sale).createMany(
    Array.from({ length: SIDE }, (_, n) => ({
      customer: `Customer ${n}`,
      note: `Note ${n} `.padEnd(200, 'lorem ipsum '),
      amount: (n * 1.01).toFixed(2),
      paid: n % 2 === 0,
      soldAt: new Date(Date.UTC(2025, 0, 1, n)),
    })),
  )
  await db.sql`insert into sale (customer, note, amount, paid, sold_at)
    select a.customer, a.note, b.amount, b.paid, b.sold_at from sale as a, sale as b where b.id > 1`.run()
}

function read(url: string, way: Way): Reading {
  const env = { ...process.env, DATABASE_URL: url }
  return JSON.parse(execFileSync(process.execPath, [...process.execArgv, READER, way], { env, encoding: 'utf8' }))
}

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB`)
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
