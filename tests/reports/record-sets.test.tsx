import { field } from 'purlin'
import { chart, crossTab, recordSet, report, reports, table } from 'purlin/reports'
import { expect, test } from 'vitest'
import { sharedApp } from '../support/databases.ts'
import { tablesOn, textOn } from './shop.tsx'

let shown
const app = sharedApp({ modules: [reports({ reports: [report('trial', { public: true, parts: () => [shown] })] })] })
async function linesOf(part, query = '') {
  shown = part
  return (await tablesOn(app.client().get(`/reports/trial${query}`))).Trial
}

const ROWS = [
  { name: 'b', price: '9.50', weight: 0.1 },
  { name: 'a', price: '10.00', weight: 0.2 },
  { name: 'c', price: null, weight: 1e-7 },
]

test('a record set adds, drops and sorts columns and rows, and leaves the first as it was', async () => {
  const first = await recordSet(ROWS)
  const changed = first
    .addColumn('share', (row) => row.weight * 2, { format: 'percent', label: 'Part', total: 'sum' })
    .dropColumns('weight')
    .orderColumns('share')
    .addRows({ name: 'd', price: '100.00' })
    .dropRows((row) => row.name === 'b')
    .orderBy('-price')
  expect(changed.columns).toEqual(['share', 'name', 'price'])
  expect(await linesOf(table(changed))).toEqual(['Part|Name|Price', '|d|100.00', '40%|a|10.00', '0%|c|', '40%|Total|'])
  expect([first.columns, first.rows]).toEqual([['name', 'price', 'weight'], ROWS])
  expect(() => first.dropColumns('prize')).toThrow('Did you mean "price"?')
})

test('floats are added as the decimals that they are written as', async () => {
  shown = table(ROWS, {
    columns: [
      { name: 'weight', total: 'sum', digits: 17 },
      ...['min', 'count', 'avg'].map((total) => ({ name: 'price', total })),
    ],
  })
  expect((await linesOf(shown)).at(-1)).toBe('0.30000010000000000|Least 9.50|Count 2|Average 9.75')
})

test.each([
  [{ format: 'number', digits: 1 }, 1234.56, '1,234.6'],
  [{ currency: 'USD' }, 523.0600000000003, '$523.06'],
  [{ format: 'percent' }, '0.125', '12.5%'],
  [{ format: 'duration' }, 45, '45s'],
  [{ format: 'duration' }, 7510, '2h 5m'],
  [{ format: 'duration' }, 3599.7, '1h'],
  [{ format: 'duration' }, 86_399, '1d'],
  [{ format: 'duration' }, -90, '-1m 30s'],
  [{ unit: 'kilometer-per-hour' }, 50, '50 km/h'],
  [{ unit: 'pallets' }, 3, '3 pallets'],
  [{}, '2027-01-31', 'Jan 31, 2027'],
  [{ format: 'year' }, '2027-01-31', '2027'],
  [{}, '007', '007'],
  [{}, false, 'No'],
])('%o shows %s as %s', async (format, value, text) => {
  expect(await linesOf(table([{ value }], { columns: [{ name: 'value', ...format }] }))).toEqual(['Value', text])
})

test('no rows give a note, and too many columns or points a reason', async () => {
  const pageOf = (part) => {
    shown = part
    return textOn(app.client().get('/reports/trial'))
  }
  const many = Array.from({ length: 2001 }, (_, at) => ({ kind: 'x', at, count: 1 }))
  expect(await pageOf(table([], { columns: [{ name: 'price', total: 'sum' }] }))).toContain('Nothing matches.')
  expect(await pageOf(table(() => crossTab(many, { row: 'kind', column: 'at', value: 'count' })))).toContain(
    'at most 200 columns',
  )
  expect(await pageOf(chart(many, { type: 'line', title: 'All', x: 'at', y: 'count' }))).toMatch(
    /more than 2,?000 rows/,
  )
  expect((await app.client().get('/reports/trial/export/csv')).status).toBe(422)
})

test('a report of charts alone exports their data', async () => {
  shown = chart(ROWS, { type: 'bar', title: 'Prices', x: 'name', y: 'price' })
  expect(await (await app.client().get('/reports/trial/export/csv')).text()).toBe(
    'Name,Price\r\nb,9.50\r\na,10.00\r\nc,\r\n',
  )
})

test.each([
  [() => report('a', { filters: { year: field.integer() }, parts: () => [] }), 'Give it optional() or default().'],
  [() => report('a', { filters: { file: field.file().optional() }, parts: () => [] }), 'in a URL'],
  [() => report('a', { forget: ['q'], parts: () => [] }), 'no option "q"'],
  [() => report('a', { mail: { schedule: '@daily' }, parts: () => [] }), 'needs a schedule and to(ctx)'],
  [() => reports([]), 'Write reports({ reports: [Sales] }).'],
  [() => table([], { columns: [{ name: 'a', format: 'persent' }] }), 'Did you mean "percent"?'],
  [() => table([], { columns: [{ label: 'A' }] }), 'does not say what it holds'],
  [() => chart([], { type: 'pie', title: 'A', x: 'a', y: ['b', 'c'] }), 'A pie has one series'],
])('a mistake in a declaration is named: %#', (declare, problem) => {
  expect(declare).toThrow(problem)
})
