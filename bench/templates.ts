// Renders a 200-row table with a tag template and with Eta, in alternating rounds, and prints the ratio of their speeds.
import assert from 'node:assert'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Eta } from 'eta'
import { type Context, route } from 'purlin'
import { jsx } from 'purlin/jsx-runtime'
import { Template } from 'purlin/templates'
import { testApp } from 'purlin/testing'

const ROUNDS = 61
const RENDERS = 200

const TAGS =
  '<table><p:each in="${rows}" as="row"><tr class="${row.status}"><td>${row.id}</td><td><a href="/tickets/${row.id}">${row.title}</a></td><td>${row.author.name}</td><td><p:if test="${row.urgent}"><b>Urgent</b></p:if></td></tr></p:each></table>'
const ETA =
  '<table><% for (const row of it.rows) { %><tr class="<%= row.status %>"><td><%= row.id %></td><td><a href="/tickets/<%= row.id %>"><%= row.title %></a></td><td><%= row.author.name %></td><td><% if (row.urgent) { %><b>Urgent</b><% } %></td></tr><% } %></table>'

const rows = Array.from({ length: 200 }, (_, id) => ({
  id,
  title: id % 5 === 0 ? `Printer <${id}> says "no" & stops` : `The printer on floor ${id} stops`,
  status: id % 2 ? 'open' : 'closed',
  urgent: id % 7 === 0,
  author: { name: `User ${id}` },
}))

/**
 * Processor time, which other work on the machine disturbs least.
 * Measuring its bytes makes the engine join the string, as sending it would.
 */
async function time(render: () => string | Promise<string>): Promise<number> {
  const start = process.cpuUsage()
  for (let count = 0; count < RENDERS; count++) Buffer.byteLength(await render())
  const { user, system } = process.cpuUsage(start)
  return user + system
}

async function compare(ctx: Context): Promise<string> {
  const eta = new Eta()
  const compiled = eta.compile(ETA)
  const theirs = () => eta.render(compiled, { rows })
  const ours = () => ctx.render(jsx(Template, { name: 'table', data: { rows } }))
  assert((await ours()) === theirs(), 'The two tables differ.')

  const ratios: number[] = []
  for (let round = 0; round < ROUNDS; round++) ratios.push((await time(theirs)) / (await time(ours)))
  const at = (share: number) => ratios.toSorted((a, b) => a - b)[Math.floor(ROUNDS * share)]?.toFixed(2)
  return `Tag templates render at ${at(0.5)}× the speed of Eta (quartiles ${at(0.25)} and ${at(0.75)}).`
}

const root = mkdtempSync(join(tmpdir(), 'purlin-bench-'))
mkdirSync(join(root, 'app/templates'), { recursive: true })
writeFileSync(join(root, 'app/templates/table.html'), TAGS)
const app = await testApp({ root, routes: [route('/', async (ctx) => ctx.text(await compare(ctx)))] })
const response = await app.fetch('/')
if (response.ok) console.log(await response.text())
else process.exitCode = 1
await app.close()
rmSync(root, { recursive: true })
