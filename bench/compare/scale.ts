import assert from 'node:assert/strict'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createApp } from 'purlin'
import { createScratchDatabase } from '../../src/sql/scratch.ts'
import { writeCsv } from '../import-files.ts'
import type { Figures } from '../import-once.ts'
import { fill, Sale } from '../stream-model.ts'
import { compare, median, type Suite } from './comparison.ts'
import { withPostgres } from './postgres.ts'
import { findingsOf, messageFrom, startMeasured, stop } from './processes.ts'

const [FEW, MANY] = [20_000, 200_000]
/** For work that takes seconds. */
const MOST_LONG_ROUNDS = 3
const TEN_TIMES = { most: 12 }
const FLAT = { most: 1.1 }

/** Runs `work` with a new database that has this many sales. */
async function withSales<T>(server: string, rows: number, work: (database: string) => Promise<T>): Promise<T> {
  const scratch = await createScratchDatabase(server)
  const app = createApp({ models: [Sale], pages: false, database: scratch.url, mode: 'test' })
  try {
    await app.migrations.up()
    await app.db.sql`create table sale (id bigserial primary key, customer text not null, note text not null,
      amount numeric(12, 2) not null, paid boolean not null, sold_at timestamptz(3) not null)`.run()
    if (rows > 0) await fill(app.db, rows)
    await app.db.sql`vacuum analyze`.run()
    return await work(scratch.url)
  } finally {
    await app.close()
    await scratch.drop()
  }
}

function withBoth<T>(few: number, many: number, work: (few: string, many: string) => Promise<T>): Promise<T> {
  return withPostgres((server) =>
    withSales(server, few, (small) => withSales(server, many, (large) => work(small, large))),
  )
}

async function withServer<T>(database: string, work: (origin: string) => Promise<T>): Promise<T> {
  const child = startMeasured('../sales-server.ts', { DATABASE_URL: database })
  try {
    return await work(await messageFrom<string>(child))
  } finally {
    await stop(child)
  }
}

/** The milliseconds that these requests take, one after the other, and the last body. */
async function timed(url: string, times = 1): Promise<{ took: number; body: string }> {
  const started = performance.now()
  let body = ''
  for (let count = 0; count < times; count++) body = await (await fetch(url)).text()
  return { took: (performance.now() - started) / times, body }
}

/** For each round, the time that a page takes with many rows, divided by that with few. */
function pageRatios(path: string, [few, many]: [number, number], rounds: number, shows: (rows: number) => RegExp) {
  async function race(small: string, large: string): Promise<number[]> {
    assert.match((await timed(small + path, 50)).body, shows(few))
    assert.match((await timed(large + path, 50)).body, shows(many))
    const times: [number, number][] = []
    for (let round = 0; round < rounds; round++)
      times.push([(await timed(small + path, 10)).took, (await timed(large + path, 10)).took])
    const [short, long] = [median(times.map(([one]) => one)), median(times.map(([, other]) => other))]
    console.log(`${path}: ${short.toFixed(1)} ms with ${few} rows, ${long.toFixed(1)} ms with ${many}`)
    return times.map(([one, other]) => other / one)
  }
  return withBoth(few, many, (small, large) =>
    withServer(small, (one) => withServer(large, (other) => race(one, other))),
  )
}

interface Cost {
  readonly seconds: number
  readonly peakMegabytes: number
  readonly heldMegabytes: number
}

async function growth(name: string, rounds: number, few: () => Promise<Cost>, many: () => Promise<Cost>) {
  const pairs: [Cost, Cost][] = []
  for (let round = 0; round < Math.min(rounds, MOST_LONG_ROUNDS); round++) pairs.push([await few(), await many()])
  const ratios = (of: keyof Cost): number[] => pairs.map(([small, large]) => large[of] / small[of])
  const shown = (of: keyof Cost): string =>
    ([0, 1] as const).map((side) => median(pairs.map((pair) => pair[side][of])).toFixed(1)).join(' and ')
  console.log(`${name}: ${shown('seconds')} s, ${shown('heldMegabytes')} MB held, ${shown('peakMegabytes')} MB at most`)
  return [
    compare(`${name} at ten times the rows, time`, ratios('seconds'), TEN_TIMES),
    compare(`${name} at ten times the rows, memory held`, ratios('heldMegabytes'), FLAT),
    compare(`${name} at ten times the rows, peak memory`, ratios('peakMegabytes'), FLAT),
  ]
}

function importCost(server: string, rows: number): Promise<Cost> {
  return withSales(server, 0, async (database) => {
    const folder = mkdtempSync(join(tmpdir(), 'purlin-bench-'))
    try {
      await writeCsv(join(folder, 'sales.csv'), rows, 'Note')
      const figures = await findingsOf<Figures>(
        '../import-once.ts',
        { DATABASE_URL: database },
        join(folder, 'sales.csv'),
      )
      assert.equal(figures.created, rows)
      return figures
    } finally {
      rmSync(folder, { recursive: true })
    }
  })
}

function exportCost(database: string, rows: number): Promise<Cost> {
  return withServer(database, async (origin) => {
    const figure = async (path: string) => (await (await fetch(origin + path)).json()) as number
    const started = performance.now()
    const { body } = await fetch(`${origin}/admin/sale/-/export/csv`)
    let lines = 0
    let held: Promise<number> | undefined
    for await (const piece of body as AsyncIterable<Uint8Array>) {
      for (let at = piece.indexOf(10); at !== -1; at = piece.indexOf(10, at + 1)) lines++
      if (lines > rows * 0.8) held ??= figure('/held')
    }
    const seconds = (performance.now() - started) / 1000
    assert.equal(lines, rows + 1)
    return { seconds, heldMegabytes: await (held as Promise<number>), peakMegabytes: await figure('/peak') }
  })
}

export const scale: readonly Suite[] = [
  {
    name: 'Admin list',
    async run(rounds) {
      const ratios = await pageRatios('/admin/sale', [10_000, 1_000_000], rounds, () => /Customer \d+.*class="pager"/s)
      return [compare('Admin list, 1,000,000 rows against 10,000', ratios, { most: 3 })]
    },
  },
  {
    name: 'Import',
    run: (rounds) =>
      withPostgres((server) =>
        growth(
          'Import',
          rounds,
          () => importCost(server, FEW),
          () => importCost(server, MANY),
        ),
      ),
  },
  {
    name: 'Export',
    run: (rounds) =>
      withBoth(FEW, MANY, (small, large) =>
        growth(
          'Export',
          rounds,
          () => exportCost(small, FEW),
          () => exportCost(large, MANY),
        ),
      ),
  },
  {
    name: 'Report',
    async run(rounds) {
      const counts = (rows: number) =>
        new RegExp(`Sales counted.*${rows.toLocaleString('en')}.*<svg.*Customer \\d`, 's')
      const ratios = await pageRatios('/reports/sales', [FEW, MANY], rounds, counts)
      return [compare('Report at ten times the rows, time', ratios, TEN_TIMES)]
    },
  },
]
