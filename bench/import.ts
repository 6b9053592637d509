import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { testApp } from 'purlin/testing'
import { writeCsv, writeXlsx } from './import-files.ts'
import type { Figures } from './import-once.ts'
import { DATABASES, MACHINE, Sale } from './stream-model.ts'

// Usage: npm run bench:import -- [ROWS] [DATABASE]. Each case runs with ROWS and with ten times as many.

const [ROWS, ONLY] = [Number(process.argv[2] ?? 20_000), process.argv[3]]
const MOST_TIME_FACTOR = 15
const MOST_HELD_FACTOR = 1.5
const ONCE = fileURLToPath(new URL('./import-once.ts', import.meta.url))
const CASES = [
  { name: 'CSV, new rows', write: writeCsv, outcome: 'created', rows: ROWS },
  { name: 'XLSX, new rows', write: writeXlsx, outcome: 'created', rows: ROWS },
  // Each is a write of its own, and so takes far longer.
  { name: 'CSV, changed rows', write: writeCsv, outcome: 'updated', rows: Math.ceil(ROWS / 10) },
] as const

async function measure(database: string, { write, outcome }: (typeof CASES)[number], rows: number): Promise<Figures> {
  const folder = mkdtempSync(join(tmpdir(), 'purlin-bench-'))
  const app = await testApp({ models: [Sale], pages: false, database })
  async function run(word: string): Promise<Figures> {
    const path = join(folder, word)
    await write(path, rows, word)
    const env = { ...process.env, DATABASE_URL: app.database.connections.get().settings.url }
    const args = [...process.execArgv, ONCE, path]
    return JSON.parse(execFileSync(process.execPath, args, { env, encoding: 'utf8' }))
  }
  try {
    if (outcome === 'updated') await run('Earlier')
    const figures = await run('Note')
    const stored = await app
      .db(Sale)
      .where({ note: { startsWith: 'Note' } })
      .count()
    if (figures[outcome] !== rows || stored !== rows) throw new Error(`${stored} rows were stored, and not ${rows}.`)
    return figures
  } finally {
    await app.close()
    rmSync(folder, { recursive: true })
  }
}

function print(name: string, rows: number, { seconds, cpuSeconds, peakMegabytes, heldMegabytes }: Figures): void {
  const times = `${seconds.toFixed(1)} s, ${cpuSeconds.toFixed(1)} s of CPU`
  console.log(`  ${name.padEnd(18)} ${rows} rows: ${times}, ${heldMegabytes} MB held, ${peakMegabytes} MB at most`)
}

console.log(MACHINE)
for (const [name, database] of Object.entries(DATABASES).filter(([one]) => !ONLY || one === ONLY)) {
  console.log(`\n${name}`)
  for (const one of CASES) {
    const [few, many] = [await measure(database, one, one.rows), await measure(database, one, one.rows * 10)]
    print(one.name, one.rows, few)
    print(one.name, one.rows * 10, many)
    const isLinear = many.cpuSeconds <= few.cpuSeconds * MOST_TIME_FACTOR
    if (isLinear && many.heldMegabytes <= few.heldMegabytes * MOST_HELD_FACTOR) continue
    console.log(isLinear ? '  THE MEMORY GROWS' : '  THE TIME GROWS FASTER THAN THE ROWS')
    process.exitCode = 1
  }
}
