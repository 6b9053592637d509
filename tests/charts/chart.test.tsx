import fc from 'fast-check'
import { route } from 'purlin'
import { Chart } from 'purlin/reports'
import { testApp } from 'purlin/testing'
import { afterAll, expect, test } from 'vitest'
import { recordingLogger, textOf } from '../web/support.ts'
import { SAMPLES } from './samples.ts'

let shown
const logger = recordingLogger()
const app = await testApp({
  pages: false,
  logger,
  translations: { de: {} },
  routes: [route('/', { get: () => <Chart {...shown} /> })],
})
afterAll(() => app.close())

const all = (html, pattern) => [...html.matchAll(pattern)].map(([, part]) => part.replace(/[\u2068\u2069]/g, ''))
const one = (values, more) => ({
  labels: values.map((_, index) => 'abcdefghijkl'[index]),
  series: [{ label: 'Sales', values }],
  ...more,
})

/** The page, and the parts of its drawing of one width. */
async function draw(type, data, { width = 'wide', language = 'en' } = {}) {
  shown = { type, title: 'Sales', ...data }
  const html = await textOf(app.fetch('/', { headers: { 'accept-language': language } }))
  const svg = html.split('<svg class="chart-').find((part) => part.startsWith(width)) ?? ''
  return {
    html,
    svg,
    texts: all(svg, /<text[^>]*>(.*?)<\/text>/g),
    hovers: all(svg, /<title>(.*?)<\/title>/gs),
    summary: all(html, /role="img" aria-label="(.*?)"/g)[0],
    path: (paint) => all(svg, new RegExp(`class="${paint}" d="(.*?)"`, 'g'))[0],
  }
}

test.each([
  ['from zero', 'bar', one([950, 1010], { currency: 'EUR' }), '€0|€200|€400|€600|€800|€1,000|€1,200'],
  ['near a line that is far from zero', 'line', one([950, 1010]), '950|960|970|980|990|1,000|1,010'],
  ['on both sides of zero', 'line', one([-0.15, 0.3], { format: 'percent' }), '-20%|-10%|0%|10%|20%|30%'],
  ['whole for counts', 'line', one([0, 2]), '0|1|2'],
  ['for nothing but zeros', 'line', one([0, 0]), '0|1'],
  ['by the clock', 'line', one([0, 4000], { format: 'duration' }), '0s|15m|30m|45m|1h|1h 15m'],
  ['brief for millions', 'line', one([0, 2_400_000n]), '0|500K|1M|1.5M|2M|2.5M'],
  ['apart for tiny values', 'line', one([0, 0.0003], { digits: 2 }), '0|0.00005|0.0001|0.00015|0.0002|0.00025|0.0003'],
])('ticks are round, and %s', async (_name, type, data, ticks) => {
  const { texts } = await draw(type, data)
  expect(texts.slice(0, texts.indexOf('a')).join('|')).toBe(ticks)
})

test('bars are as long as their values, and losses hang from zero', async () => {
  const { path } = await draw('stackedBar', one([10, 30, -20]))
  const lengths = all(path('paint-1'), /M(.*?)Z/g)
    .map((bar) => bar.split(/[ L]/))
    .map(([, from, , to]) => from - to)
  expect(lengths.map((length) => Math.round((length / lengths[0]) * 10))).toEqual([10, 30, -20])
})

test('a stack has room for its gains and for its losses', async () => {
  const series = [30, 30, -20, -20].map((value, index) => ({ label: `S${index}`, values: [value] }))
  const { texts } = await draw('stackedBar', { labels: ['a'], series })
  expect(texts).toEqual(['S0', 'S1', 'S2', 'S3', '-40', '-20', '0', '20', '40', '60', 'a'])
})

test('a line breaks at gaps, and a value between two gaps is a dot', async () => {
  const values = Array.from({ length: 100 }, (_, index) => (index === 40 ? null : index === 42 ? Number.NaN : index))
  const { path, svg, hovers } = await draw('line', { ...one(values), labels: values.map((_, index) => `${index}`) })
  expect(path('stroke paint-1').match(/M/g)).toHaveLength(2)
  expect(svg.match(/<circle/g)).toHaveLength(1)
  expect(hovers.slice(40, 42)).toEqual(['40\nSales: –', '41\nSales: 41'])
})

test('hover titles, the summary and the table have exact values, in the language of the reader', async () => {
  const data = one(['123456789012345678.91', '-0.50', null], { currency: 'EUR', labelsTitle: 'Shop' })
  const { hovers, summary, html } = await draw('bar', data, { language: 'de' })
  const [high, low] = ['123.456.789.012.345.678,91\u00a0€', '-0,50\u00a0€']
  expect(hovers[0]).toBe(`a\nSales: ${high}`)
  expect(summary).toBe(`Balkendiagramm. Höchster Wert: ${high} (a). Niedrigster Wert: ${low} (b).`)
  expect(all(html, /<t[hd](?: [^>]*)?>(.*?)<\/t[hd]>/g)).toEqual(['Shop', 'Sales', 'a', high, 'b', low, 'c', ''])
  expect((await draw('line', one([0.00000123]))).summary).toBe('Line chart. 0.00000123 (a)')
})

test('on a phone every name of a bar is shown, while dates are thinned out', async () => {
  const narrow = async (data) => (await draw('bar', data, { width: 'narrow' })).texts
  expect(await narrow(SAMPLES.Countries)).toEqual(expect.arrayContaining(SAMPLES.Countries.labels))
  expect((await narrow(SAMPLES.Months)).filter((text) => text.includes(' 202'))).toEqual(['Jan 2025', 'Jan 2026'])
})

test('past seven series, the smallest are grey', async () => {
  const series = [5, 1, 6, 7, 8, 2, 9, 10, 11].map((value) => ({ label: `S${value}`, values: [value] }))
  const { texts, hovers } = await draw('line', { labels: ['a'], series })
  expect(texts.slice(0, 8)).toEqual(['S5', 'S6', 'S7', 'S8', 'S9', 'S10', 'S11', '2 others'])
  expect(hovers[0]).toContain('S1: 1\n')
})

test('a pie joins its smallest slices and adds decimals exactly', async () => {
  const { hovers, texts } = await draw('pie', one([...Array(7).fill('1000000000000000.01'), '0.10', '0.20']))
  expect(hovers.slice(6)).toEqual(['g: 1,000,000,000,000,000.01 (14.3%)', '2 others: 0.30 (0.0%)'])
  expect(texts).toContain('2 others')
  expect((await draw('pie', one(['0.10', '0.20']))).texts.slice(-2)).toEqual(['0.30', 'Total'])
})

test('a pie with a loss is drawn as bars, and is called so', async () => {
  const { svg, texts, summary } = await draw('pie', one([5, -3]))
  expect(svg).not.toContain('slice')
  expect(texts).toContain('-3')
  expect(summary).toMatch(/^Bar chart/)
})

test.each([one([]), one([null]), { labels: ['a'], series: [] }])('a chart without values says so', async (data) => {
  const { texts, html } = await draw('pie', data)
  expect(texts).toEqual(['No data'])
  expect(html).not.toContain('<table')
})

test("users' text stays text", async () => {
  const text = '</title><i>"'
  const series = [1, 2].map((value) => ({ label: text, values: [value] }))
  const { html } = await draw('bar', { title: text, labelsTitle: text, unit: text, labels: [text], series })
  expect(html).toContain('&lt;/title&gt;&lt;i&gt;')
  expect(html).not.toContain('<i>')
})

test.each([
  ['lines', one([1]), 'unknown type "lines". Did you mean "line"?'],
  ['bar', { ...one([1]), labels: ['a', 'b'] }, 'has 2 labels, but 1 values of "Sales"'],
  ['bar', one(['12 kg']), 'has the value "12 kg" in "Sales"'],
  ['pie', SAMPLES.Regions, 'is a pie of 3 series'],
])('a mistake in a %s chart is named', async (type, data, problem) => {
  await draw(type, data)
  expect(logger.lines.findLast(({ level }) => level === 'error').err.message).toContain(problem)
})

test('any floats give a drawing whose lengths are all numbers', async () => {
  const values = fc.array(fc.option(fc.double()), { minLength: 3, maxLength: 3 })
  const type = fc.constantFrom('line', 'bar', 'stackedBar', 'pie')
  const format = fc.constantFrom('number', 'percent', 'duration')
  const property = fc.asyncProperty(type, format, values, values, async (type, format, ...lists) => {
    const series = lists.slice(type === 'pie' ? 1 : 0).map((values) => ({ label: 'Sales', values }))
    const { svg, html } = await draw(type, { format, labels: ['a', 'b', 'c'], series })
    expect(svg).toContain('<text')
    expect(html).not.toMatch(/NaN|Infinity/)
  })
  await fc.assert(property, { seed: 20270131, numRuns: 200 })
})

test('no grid line runs through the values of bars', async () => {
  const bars = await draw('bar', one([19, 9, -4]))
  expect(bars.texts).toContain('19')
  expect([bars.path('stroke paint-line'), bars.path('stroke paint-edge')]).toEqual([undefined, expect.any(String)])
  expect((await draw('line', one([19, 9, -4]))).path('stroke paint-line')).toBeDefined()
})
