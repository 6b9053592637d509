import { setTimeout as sleep } from 'node:timers/promises'
import { createApp, type SudoDb } from 'purlin'
import { Sale } from './stream-model.ts'

// Reads the table once, in a process of its own, so that the peak of its memory is that of this one reading.

export interface Reading {
  readonly rows: number
  readonly sumOfIds: number
  readonly seconds: number
  readonly startMegabytes: number
  readonly peakMegabytes: number
}

async function tally(stream: AsyncIterable<{ id: number }>, stall = 0): Promise<Pick<Reading, 'rows' | 'sumOfIds'>> {
  let rows = 0
  let sumOfIds = 0
  for await (const { id } of stream) {
    sumOfIds += id
    if (rows++ === 0) await sleep(stall)
  }
  return { rows, sumOfIds }
}

const WAYS = {
  model: (db: SudoDb) => tally(db(Sale).stream()),
  'sorted without an index': (db: SudoDb) => tally(db(Sale).orderBy('-customer').stream()),
  'in a transaction': (db: SudoDb) => db.transaction(() => tally(db(Sale).stream())),
  'hand-written SQL': (db: SudoDb) => tally(db.sql<{ id: number }>`select * from sale`.stream()),
  // A driver that did not hold the server back would fill up meanwhile.
  'reader stalls for 5 s': (db: SudoDb) => tally(db(Sale).stream(), 5000),
}

export type Way = keyof typeof WAYS

const peak = (): number => Math.round((process.resourceUsage().maxRSS * 1024) / 1e6)

const app = createApp({ models: [Sale] })
await app.db(Sale).first()
const startMegabytes = peak()
const started = performance.now()
const counted = await WAYS[process.argv[2] as Way](app.db)
const seconds = (performance.now() - started) / 1000
console.log(JSON.stringify({ ...counted, seconds, startMegabytes, peakMegabytes: peak() } satisfies Reading))
await app.close()
