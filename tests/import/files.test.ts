import { Readable } from 'node:stream'
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { field, importFile, model, previewImport } from 'purlin'
import { beforeEach, describe, expect, test } from 'vitest'
import { guarded } from '../../src/tabular/csv/guard.ts'
import { each, failure } from '../data/support.ts'
import { sharedApp } from '../support/databases.ts'
import { csv, refusals, styled, workbook, zipOf } from './support.ts'

const Item = model('item', {
  name: field.longText(),
  unitPrice: field.decimal({ precision: 12, scale: 2 }).optional(),
  due: field.date().optional(),
})
const app = sharedApp({ models: [Item] })
const items = () => app.db(Item).orderBy('id')
beforeEach(() => items().everyRow().deleteMany())

async function rowsFrom(file, options) {
  await importFile(app, Item, await file, options)
  return (await items().all()).map(({ name, unitPrice, due }) => [name, unitPrice, due])
}
const refusal = async (file, options) => (await refusals(app, Item, await file, options)).join('\n')

const HEADER = ['name', 'unitPrice', 'due']
const ROWS = [
  ['Müller’s lamp', '1234.50', '2027-01-31'],
  ['Café chair', '8.25', '2027-02-03'],
]
const CLEAN = [HEADER, ...ROWS].map((cells) => `${cells.join(',')}\n`).join('')
const changed = (from, to) => Buffer.from(CLEAN.replaceAll(from, to))
const spelt = (separator, ...rows) =>
  csv(HEADER.join(separator), ...rows.map((cells, at) => [ROWS[at][0], ...cells].join(separator)))

describe('CSV', () => {
  test.each(
    Object.entries({
      'a stream of single bytes': Readable.from([...Buffer.from(CLEAN)].map((byte) => Buffer.of(byte))),
      'UTF-16 LE': Buffer.from(`\ufeff${CLEAN}`, 'utf16le'),
      'UTF-16 BE': Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16(),
      'UTF-16 without a mark': Buffer.from(CLEAN, 'utf16le'),
      'Windows-1252': Buffer.from(CLEAN.replace('’', '\x92'), 'latin1'),
      'carriage returns': changed('\n', '\r'),
      semicolons: changed(',', ';'),
      tabs: changed(',', '\t'),
      'a line that names the separator': Buffer.from(`sep=|\n${CLEAN.replaceAll(',', '|')}`),
      'spaces around cells': changed(',', ' , '),
      'a separator at the end of each row': changed('\n', ',\n'),
      'empty rows': changed('\n', '\n\n,,\n'),
      'other headers': changed('name,unitPrice,due', ' NAME ,Unit  price,"Due"'),
      'a title': Buffer.from(`Price list, spring\nMade today\n\n${CLEAN}`),
      'German numbers and dates': spelt(';', ['1.234,50', '31.01.2027'], ['8,25', '3.2.2027']),
      'American numbers and dates': spelt(',', ['"1,234.50"', '1/31/2027'], ['8.25', '2/3/2027']),
      'French numbers and dates': spelt(';', ['1\u202f234,5', '31/01/2027'], ['8,25', '03/02/2027']),
      'named months': spelt(';', ["1'234.5", '31-Jan-2027'], ['+8.25', 'February 3, 2027']),
      'dates with midnight': spelt(';', ['1234.5', '2027/01/31 00:00:00'], ['8.250', '20270203']),
    }),
  )('gives the same rows with %s', async (_, file) => {
    expect(await rowsFrom(file)).toEqual(ROWS)
  })

  test.each([
    ['unitPrice', '1.230', /1\.230 or 1230\. Choose the decimal mark/, { decimalMark: ',' }, '1230.00'],
    ['due', '03/02/2027', /2027-02-03 or 2027-03-02\. Choose the order/, { dateOrder: 'mdy' }, '2027-03-02'],
    ['due', '31.01.27', /two digits/, { century: 2000 }, '2027-01-31'],
  ])('asks about the %s %s', async (name, text, question, options, value) => {
    const file = csv(`name;${name}`, `a;${text}`)
    expect(await refusal(file)).toMatch(question)
    await importFile(app, Item, file, options)
    expect(await each(name, items())).toEqual([value])
  })

  test('asks about an encoding that is not Western', async () => {
    const file = Buffer.from('name\n\xcc\xee\xf1\xea\xe2\xe0\n', 'latin1')
    expect(await refusal(file)).toMatch(/not UTF-8.*Choose its encoding/)
    expect(await refusal(file, { encoding: 'utf-8' })).toMatch(/not valid utf-8/)
    expect(await rowsFrom(file, { encoding: 'windows-1251' })).toEqual([['Москва', null, null]])
  })

  test('keeps quoted separators, line breaks and stray quotation marks', async () => {
    await rowsFrom(csv('name,due', '"a, ""b""\nc",', '5" nail,', '"=""007""",'))
    expect(await each('name', items())).toEqual(['a, "b"\nc', '5" nail', '007'])
    expect(await refusal(csv('name,due', 'a,', '"open,', 'b,'))).toMatch(/^3 A quotation mark opens/)
  })

  test('reads back whatever the formula guard has written', async () => {
    const unit = fc.constantFrom(...`'=+-@\t\r\n",; aé🚢`)
    const texts = fc.sample(fc.string({ unit, minLength: 1, maxLength: 6 }), { numRuns: 500, seed: 1 })
    const lines = texts.map((text) => `"${guarded(text).replaceAll('"', '""')}",1`)
    await importFile(app, Item, csv('name,unitPrice', ...lines.filter((_, at) => texts[at].trim())), {
      keepSpaces: true,
    })
    expect(await each('name', items())).toEqual(texts.filter((text) => text.trim()))
  })

  test('keepSpaces keeps those of a text without quotes, and other values are read past theirs', async () => {
    const file = csv('name, unitPrice, due', '  Lamp , 8.25 , 2027-01-31 ')
    expect(await rowsFrom(file, { keepSpaces: true })).toEqual([['  Lamp ', '8.25', '2027-01-31']])
  })
})

describe('XLSX', () => {
  const typed = (shift = 0) => [
    HEADER,
    [ROWS[0][0], 1234.5, styled('date', 46418 - shift)],
    [ROWS[1][0], 8.250000000000002, styled('date', 46421 - shift)],
  ]
  test.each(
    Object.entries({
      'typed cells': () => workbook({ One: typed() }),
      'dates from 1904': () => workbook({ One: typed(1462) }, { properties: 'date1904="1"' }),
      'text cells under a title': () => workbook({ One: [['Prices'], [], HEADER, ROWS[0], [], ROWS[1]] }),
      'a sheet of notes first': () => workbook({ Notes: [['Read me']], Empty: [], Items: typed() }),
    }),
  )('gives the same rows with %s', async (_, make) => {
    expect(await rowsFrom(make())).toEqual(ROWS)
  })

  test('reads a text as the spreadsheet shows it', async () => {
    const cells = [
      { xml: 't="inlineStr"><is><r><t>a &amp; </t></r><r><t>&#x1F6A2;</t></r><rPh><t>aid</t></rPh></is>' },
      { xml: 't="str"><f>A1</f><v>result</v>' },
      styled('postcode', 1067),
      4006381333931,
      "'=kept",
    ]
    await rowsFrom(workbook({ One: [['name'], ...cells.map((cell) => [cell])] }))
    expect(await each('name', items())).toEqual(['a & 🚢', 'result', '01067', '4006381333931', "'=kept"])
  })

  test('refuses cells whose value is lost', async () => {
    const rows = [['name'], [{ xml: 't="e"><v>#N/A</v>' }], [{ xml: '><f>1+1</f>' }], [1.2345678901234568e18]]
    expect(await refusal(workbook({ One: rows }))).toMatch(/^A2 .*failed.*\nA3 .*no result.*\nA4 .*rounded/)
  })

  test('asks which of two like sheets is meant', async () => {
    const file = await workbook({ North: [['name'], ['n']], South: [['name'], ['s']] })
    expect(await refusal(file)).toBe('Choose one of the sheets: North, South.')
    expect(await rowsFrom(file, { sheet: 'south' })).toEqual([['s', null, null]])
  })
})

test('points out merged cells and a row of totals', async () => {
  const text = (value) => `<c t="str"><v>${value}</v></c>`
  const rows = ['Title', 'name', 'Lamp', 'Total'].map((value) => `<row>${text(value)}</row>`).join('')
  const merged = '<mergeCells><mergeCell ref="A1:C1"/><mergeCell ref="B3:B4"/></mergeCells>'
  const parts = { 'xl/sheet0.xml': `<worksheet><sheetData>${rows}</sheetData>${merged}</worksheet>` }
  const { notes } = await previewImport(app, Item, await workbook({ One: [] }, { parts }))
  expect(notes.map(({ values }) => values)).toEqual([{ range: 'B3:B4' }, { row: 2 }, { row: 4 }])
})

test('names what is wrong with a file that is no table', async () => {
  const whole = await workbook({ One: [HEADER, ...ROWS] })
  for (const [file, cause] of [
    [Buffer.alloc(0), /empty/],
    [Buffer.from('%PDF-1.7'), /neither/],
    [gzipSync(CLEAN), /neither/],
    [Buffer.from('<html><table>'), /neither/],
    [zipOf({ 'a.txt': 'a' }), /neither/],
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /old XLS format/],
    [whole.subarray(0, -30), /damaged/],
    [workbook({ One: [] }, { parts: { 'xl/sheet0.xml': '<worksheet><sheetData><row>' } }), /damaged/],
  ])
    expect(await refusal(file)).toMatch(cause)
  expect((await failure(importFile(app, Item, 'no-such.csv'))).message).toMatch(/There is no file no-such.csv/)
})

test('holds to its limits', async () => {
  const file = Buffer.from(CLEAN)
  expect(await refusal(file, { limits: { bytes: file.length - 1 } })).toMatch(/at most \d+ B/)
  expect(await refusal(file, { limits: { rows: 1 } })).toMatch(/at most 1 rows/)
  const swollen = workbook({ One: [['name'], ['x'.repeat(2_000_000)]] })
  expect(await refusal(swollen, { limits: { unpackedBytes: 1e6 } })).toMatch(/Unpacked.* at most 1 MB/)
  expect(await refusal(csv('name,due', `a${',b'.repeat(1000)}`))).toMatch(/at most 1000 columns/)
  const bad = csv('name,due', ...Array(300).fill('a,never'))
  expect((await previewImport(app, Item, bad)).problems).toHaveLength(100)
  expect(await rowsFrom(file, { limits: { bytes: file.length, rows: 2 } })).toEqual(ROWS)
})
