import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base'
import { field, job, logProfiles, model, profileAsText, profiled, route, serverTiming, timed } from 'purlin'
import { ProfileTree } from 'purlin/devtools'
import { controller } from 'purlin/templates'
import { expect, onTestFinished, test } from 'vitest'
import { traceWith } from '../../examples/opentelemetry/tracing.ts'
import { onEachDatabase } from '../support/databases.ts'
import { appWith, gate, recordingLogger, scratchFolders, statusOf, textOf } from '../web/support.ts'
import { Item, shop, stocked } from './shop.tsx'

const folderWith = scratchFolders()

/** The tree without its times, and with only the first word of any SQL. */
const outline = (profile) =>
  profileAsText(profile)
    .split('\n')
    .map((line) => line.slice(12).replace(/(query \w+).*?( ×\d+)?$/, '$1$2'))

async function profiling(options) {
  const profiles = []
  const app = await appWith({ ...options, profilers: [{ report: (profile) => profiles.push(profile) }] })
  return [app, profiles]
}

onEachDatabase('a request', ({ url }) => {
  test("is timed without any code, around the app's own timers", async () => {
    const [app, profiles] = await profiling({ ...shop, database: url })
    await (await stocked(app)).fetch('/shop')
    expect(outline(profiles[0])).toEqual([
      'request GET /shop',
      '  filter test sign-in (before)',
      '  filter hours (before)',
      '  handler GET /shop',
      '    stock',
      '      query select',
      '  component Line ×3',
      '    query select ×3',
      '  filter hours (after)',
    ])
    expect(profiles[0].details).toMatchObject({ path: '/shop', status: 200 })
    expect(JSON.parse(JSON.stringify(profiles[0])).children).toHaveLength(7)
  })
})

test('templates and their controllers are timed', async () => {
  const root = folderWith({
    'app/pages/index.html': '<h1>Home</h1><p:import template="card" />',
    'app/templates/card.html': '<p:controller name="card" /><p>Card</p>',
  })
  const controllers = { card: controller(() => timed('prices', () => {})) }
  const [app, profiles] = await profiling({ root, pages: undefined, controllers })
  expect(await textOf(app.fetch('/'))).toContain('<h1>Home</h1><p>Card</p>')
  expect(outline(profiles[0]).slice(3)).toEqual([
    '    controller app/templates/card.html',
    '      prices',
    '    template app/pages/index.html',
    '      template app/templates/card.html',
  ])
})

test('work that overlaps keeps its own parent, and failures are marked', async () => {
  const held = gate()
  const first = profiled('first', () =>
    Promise.all([timed('a', () => held.then(() => timed('in a', () => 1))), timed('b', () => 2)]),
  )
  const second = await profiled('second', () => timed('c', () => Promise.reject(new Error('No'))).catch(() => 3))
  held.open()
  expect((await first).result).toEqual([1, 2])
  expect(outline((await first).profile)).toEqual(['first', '  a', '    in a', '  b'])
  expect(outline(second.profile)).toEqual(['second', '  c (failed)'])
  expect(timed('outside any profile', () => 4)).toBe(4)
})

test('a profile has a limit, and holds no secret value', async () => {
  const { profile } = await profiled('loop', () => Array.from({ length: 10_005 }, () => timed('turn', () => {})))
  expect(profileAsText(profile)).toMatch(/turn ×10000\n5 more timers were left out/)

  const Safe = model('safe', { combination: field.text().secret() })
  const app = await appWith({ models: [Safe] })
  const written = JSON.stringify((await profiled('write', () => app.db(Safe).create({ combination: 'hush' }))).profile)
  expect([written.includes('[secret]'), written.includes('hush')]).toEqual([true, false])
})

test('the reporters: a header, the log, and a tree in a page', async () => {
  const logger = recordingLogger()
  const tree = route('/tree', async () => {
    const { profile } = await profiled('<outer>', () => timed('naïve, "name"\n', () => {}))
    return <ProfileTree profile={profile} />
  })
  const when = (ctx) => ctx.path !== '/data'
  const odd = route('/odd', () => timed('naïve, "name"\n', () => 'Odd'))
  const profilers = [serverTiming({ when }), logProfiles({ when }), logProfiles({ slowerThan: 1e9 })]
  const app = await stocked(await appWith({ ...shop, routes: [...shop.routes, tree, odd], profilers, logger }))
  const timing = async (path) => (await app.fetch(path)).headers.get('server-timing')?.replace(/;dur=[\d.]+/g, '')

  expect(await timing('/shop')).toBe(
    'total, filter;desc="filter x3", handler, query;desc="query x4", component;desc="component x3", stock',
  )
  expect(await timing('/data')).toBeUndefined()
  expect(logger.lines).toMatchObject([{ category: 'profile', text: expect.stringContaining('component Line ×3') }])
  expect(await timing('/odd')).toBe('total, filter, handler, na-ve-name-')
  expect(await textOf(app.fetch('/tree'))).toMatch(/<li>.*&lt;outer&gt;.*<ul><li>.*naïve/)
})

test('a profiler that fails costs the visitor nothing, and one that is not one stops the start', async () => {
  const logger = recordingLogger()
  const fail = () => JSON.parse('{')
  const app = await appWith({ ...shop, logger, profilers: [{ report: fail }, { when: fail, report() {} }] })
  expect(await statusOf(app.fetch('/data'))).toBe(200)
  expect(logger.lines.map(({ text }) => text)).toEqual(['A profiler failed.', 'A profiler failed.'])
  await expect(appWith({ profilers: [serverTiming] })).rejects.toThrow('call it')
})

test('the OpenTelemetry example exports requests and jobs as nested spans', async () => {
  const count = job('count', { run: (_payload, ctx) => ctx.db(Item).count() })
  const app = await stocked(await appWith({ ...shop, jobs: [count], logger: recordingLogger() }))
  const exporter = new InMemorySpanExporter()
  const provider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] })
  const stop = traceWith(provider.getTracer('shop'))
  onTestFinished(stop)
  await app.fetch('/shop')
  await app.fetch('/crash')
  await count.enqueue(app, {})
  await app.jobs.runDue()
  stop()
  await app.fetch('/data')
  await provider.forceFlush()

  const spans = exporter.getFinishedSpans()
  const inside = (outer) => spans.filter((span) => span.parentSpanContext?.spanId === outer.spanContext().spanId)
  const names = (list) => list.map(({ name }) => name)
  const roots = spans.filter((span) => !span.parentSpanContext)
  const [page, crash, work] = roots
  expect(names(roots)).toEqual(['GET /shop', 'GET /crash', 'count'])
  expect(page.attributes).toMatchObject({ 'http.route': '/shop', 'http.response.status_code': 200 })
  expect(names(inside(page)).slice(1)).toEqual([
    'hours (before)',
    'GET /shop',
    'query',
    'query',
    'query',
    'hours (after)',
  ])
  expect([crash.status.code, inside(crash)[1].attributes['error.type']]).toEqual([2, 'RangeError'])
  expect(inside(work)[0].attributes['db.query.text']).toContain('count(')
})
