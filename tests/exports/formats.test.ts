import { parseXml } from '@rgrove/parse-xml'
import { route } from 'purlin'
import { describe, expect, test } from 'vitest'
import { exportReply } from '../../src/exports/export.ts'
import { sharedApp } from '../support/databases.ts'
import { bytesOf, csvOf, documentOf, elements, sheetsOf, tableOf } from './support.ts'

let current
const app = sharedApp({
  pages: false,
  translations: { de: {} },
  timeZone: 'Europe/Berlin',
  routes: [route('/:format', (ctx) => exportReply(ctx, current, ctx.params.format))],
})

function download(format, document, language = 'en') {
  current = document
  return app.client().get(`/${format}`, { headers: { 'accept-language': language } })
}

const oneColumn = (column, values) =>
  documentOf(
    tableOf(
      [column],
      values.map((value) => [value]),
    ),
  )

async function cellsOf(column, values, language) {
  const [{ rows }] = await sheetsOf(download('xlsx', oneColumn(column, values), language))
  return rows.slice(1).map(([cell]) => cell)
}

const MIXED = documentOf(
  tableOf(
    [
      { label: '=Name' },
      { currency: 'EUR' },
      { format: 'number' },
      { format: 'boolean' },
      { format: 'month' },
      { format: 'dateTime' },
    ],
    [
      ['-1', '-12.50', 2n ** 62n, true, '2025-07-01', new Date('2025-06-30T22:30:00Z')],
      { values: [null, '-12.50', null, null, null, null], sums: { of: 'all', label: 'Total' } },
      ['a\r\n"b" <&>', null, '=1+1', 0, new Date('2025-06-30T22:30:00Z'), new Date('2025-10-26T01:30:00.250Z')],
    ],
  ),
  tableOf([{}], [['bell\u0007'], ['']], 'More'),
)

test('CSV has the first table, with plain numbers, local times and guarded texts, in any language', async () => {
  const response = await download('csv', MIXED, 'de')
  expect(response.headers.get('content-type')).toBe('text/csv; charset=utf-8')
  expect(String(await bytesOf(response))).toBe(
    "\uFEFF'=Name,Column 1,Column 2,Column 3,Column 4,Column 5\r\n" +
      "'-1,-12.50,4611686018427387904,true,2025-07,2025-07-01 00:30:00\r\n" +
      `"a\r\n""b"" <&>",,'=1+1,false,2025-07,2025-10-26 02:30:00.250+01:00\r\n`,
  )
  expect(await csvOf(download('csv', oneColumn({}, [null, '@a', '\tb', "'+c"])))).toEqual([
    ['Column 0'],
    [''],
    ["'@a"],
    ["'\tb"],
    ["''+c"],
  ])
})

test('JSON has every table, and keeps long numbers exact', async () => {
  const { title, tables } = await (await download('json', MIXED)).json()
  expect([title, tables[0].columns[1]]).toEqual([
    'Sales',
    { name: 'c1', label: 'Column 1', format: 'money', currency: 'EUR' },
  ])
  expect(tables.map(({ rows }) => rows)).toEqual([
    [
      { c0: '-1', c1: '-12.50', c2: '4611686018427387904', c3: true, c4: '2025-07', c5: '2025-06-30T22:30:00.000Z' },
      { c0: 'a\r\n"b" <&>', c1: null, c2: '=1+1', c3: false, c4: '2025-07', c5: '2025-10-26T01:30:00.250Z' },
    ],
    [{ c0: 'bell\u0007' }, { c0: '' }],
  ])
})

test('XML tells nothing from an empty text, and loses no character', async () => {
  const xml = parseXml(await (await download('xml', { ...MIXED, title: '"A"\u0001<b>' })).text())
  expect(xml.root.attributes.title).toBe('"A"\uFFFD<b>')
  const rows = elements(xml, 'row').map(({ children }) =>
    children.slice(0, 2).map(({ attributes, text }) => ({ ...attributes, text })),
  )
  expect(rows.slice(1)).toEqual([
    [
      { name: 'c0', text: 'a\r\n"b" <&>' },
      { name: 'c1', null: 'true', text: '' },
    ],
    [{ name: 'c0', encoding: 'base64', text: btoa('bell\u0007') }],
    [{ name: 'c0', text: '' }],
  ])
})

test('a table without rows is still a whole file, and a document without a table is refused', async () => {
  const empty = oneColumn({}, [])
  expect(await csvOf(download('csv', empty))).toEqual([['Column 0']])
  expect((await sheetsOf(download('xlsx', empty)))[0].rows).toEqual([['Column 0']])
  expect((await (await download('json', empty)).json()).tables[0].rows).toEqual([])
  expect(elements(parseXml(await (await download('xml', empty)).text()), 'column')).toHaveLength(1)
  for (const format of ['csv', 'xlsx', 'json', 'xml']) expect((await download(format, documentOf())).status).toBe(422)
  expect((await download('constructor', empty)).status).toBe(404)
})

test.each([
  ['../Q1: "sales"\r\n', 'filename="Q1 sales.csv"'],
  ['Größe', "filename*=UTF-8''Gr%C3%B6%C3%9Fe.csv"],
  ['???', 'filename="export.csv"'],
])('the title %j names the file', async (title, name) => {
  const { headers } = await download('csv', { ...MIXED, title })
  expect(headers.get('content-disposition')).toMatch(/^attachment; /)
  expect(headers.get('content-disposition')).toContain(name)
})

describe('XLSX', () => {
  test.each([
    [{ format: 'number' }, 1234, [1234, '#,##0']],
    [{ format: 'number' }, '-1.500', [-1.5, '#,##0.000']],
    [{ format: 'number', digits: 1 }, 1 / 3, [1 / 3, '#,##0.0']],
    [{ format: 'number', bare: true }, 2027n, [2027, '0']],
    [{ format: 'number', bare: true }, 52.520008, [52.520008, 0]],
    [{ format: 'number' }, '9999999999999.99', [9999999999999.99, '#,##0.00']],
    [{ format: 'number' }, '99999999999999.99', '99999999999999.99'],
    [{ format: 'number' }, 2n ** 62n, '4611686018427387904'],
    [{ format: 'number' }, Number.POSITIVE_INFINITY, 'Infinity'],
    [{ currency: 'USD' }, '12.50', [12.5, '"$"#,##0.00']],
    [{ currency: 'JPY' }, '1200.00', [1200, '"¥"#,##0']],
    [{ format: 'percent' }, 0.125, [0.125, '#,##0.0%']],
    [{ unit: 'kilogram' }, 3, [3, '#,##0" kg"']],
    [{ unit: '7" discs' }, 3, [3, '#,##0"\u00a07"\\"" discs"']],
    [{ format: 'duration' }, 129_600, [1.5, 46]],
    [{ format: 'boolean' }, false, false],
    [{ format: 'date' }, '2025-07-01', [45_839, 14]],
    [{ format: 'date' }, '1899-12-31', '1899-12-31'],
    [{ format: 'date' }, '2025-02-30', '2025-02-30'],
    [{ format: 'month' }, '2025-07-19', [45_839, 'mmm yyyy']],
    [{ format: 'time' }, '18:00:00', [0.75, 21]],
    [{ format: 'dateTime' }, new Date('2025-07-01T04:00:00Z'), [45_839.25, 22]],
    [{ format: 'dateTime' }, new Date('2025-10-26T00:30:00Z'), '2025-10-26 02:30:00+02:00'],
    [{}, '007', '007'],
    [{}, '=1+1', '=1+1'],
    [{}, ' _x0041_\u0007\r', ' _x005F_x0041__x0007_\r'],
    [{}, '_x0041\u0007', '_x005F_x0041_x0007_'],
  ])('in a column %j, writes %o as %j', async (column, value, cell) => {
    expect(await cellsOf(column, [value])).toEqual([cell])
  })

  test('puts a currency where the viewer does', async () => {
    expect(await cellsOf({ currency: 'EUR' }, ['1.005'], 'de')).toEqual([[1.005, '#,##0.000"\u00a0€"']])
  })

  test('has a sheet for each table, with a name that Excel takes, a frozen header and fitting widths', async () => {
    const titles = ["'Q1/Q2: [all]'", 'History', 'x'.repeat(40), 'X'.repeat(40), '']
    const rows = [['a', 'a'.repeat(30), 'a'.repeat(500), '東'.repeat(10)]]
    const sheets = await sheetsOf(
      download('xlsx', documentOf(...titles.map((title) => tableOf([{}, {}, {}, {}], rows, title)))),
    )
    expect(sheets.map(({ name }) => name)).toEqual([
      'Q1 Q2 all',
      'History (2)',
      'x'.repeat(31),
      `${'X'.repeat(27)} (2)`,
      'Sheet',
    ])
    const [{ root }] = sheets
    expect(elements(root, 'pane')[0].attributes).toMatchObject({ ySplit: '1', state: 'frozen' })
    expect(elements(root, 'col').map(({ attributes }) => Number(attributes.width))).toEqual([14, 33, 63, 23])
  })

  test.each([
    [{ ...tableOf([{}], []), count: async () => 1_048_576 }, 'höchstens 1.048.575 Zeilen, diese Tabelle hat 1.048.576'],
    [tableOf(Array(16_385).fill({}), []), 'höchstens 16.384 Spalten, diese Tabelle hat 16.385'],
    [tableOf([{}], [...Array(5000).fill(['a']), ['a'.repeat(32_768)]]), '„Column 0“ in Zeile 5.002 hat 32.768'],
  ])('says so before the download begins when a table is past a limit (%#)', async (table, text) => {
    const response = await download('xlsx', documentOf(tableOf([{}], []), table), 'de')
    expect([response.status, response.headers.get('content-disposition')]).toEqual([422, null])
    expect(await response.text()).toContain(text)
  })

  test('takes a cell of the greatest length', async () => {
    expect(await cellsOf({}, ['a'.repeat(32_767)])).toEqual(['a'.repeat(32_767)])
  })
})
