// Renders a table of 200 rows in four ways, in alternating rounds, and sends the ratios of their speeds.
import assert from 'node:assert/strict'
import { type Context, route } from 'purlin'
import { Template } from 'purlin/templates'
import { testApp } from 'purlin/testing'

export interface RenderingRatios {
  readonly tsx: number[]
  readonly templates: number[]
}

type Render = () => string | Promise<string>

const RENDERS = 200
const WARM_UP_ROUNDS = 10

const rows = Array.from({ length: 200 }, (_, id) => ({
  id,
  title: id % 5 === 0 ? `Printer <${id}> says "no" & stops` : `The printer on floor ${id} stops`,
  status: id % 2 ? 'open' : 'closed',
  urgent: id % 7 === 0,
  author: { name: `User ${id}` },
}))

function Row({ row }: { row: (typeof rows)[number] }) {
  return (
    <tr class={row.status}>
      <td>{row.id}</td>
      <td>
        <a href={`/tickets/${row.id}`}>{row.title}</a>
      </td>
      <td>{row.author.name}</td>
      <td>{row.urgent && <b>Urgent</b>}</td>
    </tr>
  )
}

/** Processor time. Measuring its bytes makes the engine join the string, as sending it would. */
async function time(render: Render): Promise<number> {
  const start = process.cpuUsage()
  for (let count = 0; count < RENDERS; count++) Buffer.byteLength(await render())
  const { user, system } = process.cpuUsage(start)
  return user + system
}

async function ratios(ours: Render, theirs: Render): Promise<number[]> {
  // Preact leaves this one character as it is.
  const alike = async (render: Render) => (await render()).replaceAll('&gt;', '>')
  assert.equal(await alike(ours), await alike(theirs))
  const found: number[] = []
  for (let round = 0; round < WARM_UP_ROUNDS + Number(process.argv[2]); round++)
    found.push((await time(theirs)) / (await time(ours)))
  return found.slice(WARM_UP_ROUNDS)
}

async function measure(ctx: Context): Promise<RenderingRatios> {
  const peers: Record<'withPreact' | 'withEta', (given: typeof rows) => string> = await import(
    new URL('../peers/rendering.js', import.meta.url).href
  )
  const tsx = () =>
    ctx.render(
      <table>
        {rows.map((row) => (
          <Row row={row} />
        ))}
      </table>,
    )
  const template = () => ctx.render(<Template name="table" data={{ rows }} />)
  return {
    tsx: await ratios(tsx, () => peers.withPreact(rows)),
    templates: await ratios(template, () => peers.withEta(rows)),
  }
}

const routes = [route('/', async (ctx) => ctx.json(await measure(ctx)))]
const app = await testApp({ root: new URL('.', import.meta.url), routes })
const response = await app.fetch('/')
assert(response.ok, await response.clone().text())
const findings = (await response.json()) as RenderingRatios
await app.close()
process.send?.(findings)
