import { createApp, importFile } from 'purlin'
import { heldMegabytes, peakMegabytes } from './memory.ts'
import { Sale } from './stream-model.ts'

// Imports one file, in a process of its own, so that the peak of its memory is that of this one import.

export interface Figures {
  readonly created: number
  readonly updated: number
  readonly seconds: number
  readonly cpuSeconds: number
  readonly peakMegabytes: number
  /** What is still in use at the last row, after a collection. */
  readonly heldMegabytes: number
}

const app = createApp({ models: [Sale] })
await app.db(Sale).first()
const [started, cpuBefore] = [performance.now(), process.cpuUsage()]
let held = 0
const { created, updated } = await importFile(app, Sale, process.argv[2] as string, {
  onProgress({ done, total }) {
    if (done >= total) held = heldMegabytes()
  },
})
const { user, system } = process.cpuUsage(cpuBefore)
const figures: Figures = {
  created,
  updated,
  seconds: (performance.now() - started) / 1000,
  cpuSeconds: (user + system) / 1e6,
  peakMegabytes: peakMegabytes(),
  heldMegabytes: held,
}
await app.close()
if (process.send) process.send(figures)
else console.log(JSON.stringify(figures))
