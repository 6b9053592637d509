// The sizes of Purlin's own files in production, and what preparing them and compressing a page cost.
import { route } from '../src/index.ts'
import { testApp } from '../src/testing.ts'

const FILES = ['/_purlin/ui/purlin.css', '/_purlin/ui/purlin.js', '/_purlin/htmx/htmx.min.js']
const ROUNDS = 2000
const rows = Array.from({ length: 200 }, (_, id) => ({ id, title: `Ticket ${id * 7919}`, code: Math.sin(id) }))

const app = await testApp({
  mode: 'production',
  pages: false,
  routes: [
    route('/addresses', (ctx) => ctx.json(FILES.map((path) => ctx.asset(path)))),
    route('/rows', (ctx) => ctx.json(rows)),
  ],
})

async function get(path: string, encoding: string): Promise<{ bytes: number; ms: number }> {
  const start = performance.now()
  const body = await (await app.fetch(path, { headers: { 'accept-encoding': encoding } })).arrayBuffer()
  return { bytes: body.byteLength, ms: performance.now() - start }
}

for (const path of (await (await app.fetch('/addresses')).json()) as string[]) {
  const [first, again] = [await get(path, 'br'), await get(path, 'br')]
  const [plain, gzip] = [await get(path, 'identity'), await get(path, 'gzip')]
  const times = `first ${first.ms.toFixed(0)} ms, then ${again.ms.toFixed(1)} ms`
  console.log(`${path}: ${plain.bytes} bytes, gzip ${gzip.bytes}, Brotli ${first.bytes}; ${times}`)
}

const samples = new Map(['identity', 'gzip', 'br'].map((encoding) => [encoding, [] as number[]]))
for (let round = 0; round < ROUNDS; round++)
  for (const [encoding, times] of samples) times.push((await get('/rows', encoding)).ms)
for (const [encoding, times] of samples) {
  const median = times.sort((a, b) => a - b)[ROUNDS / 2] ?? 0
  console.log(`JSON as ${encoding}: ${(await get('/rows', encoding)).bytes} bytes, median ${median.toFixed(2)} ms`)
}
await app.close()
