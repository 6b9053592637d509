import { field, importFile, model, previewImport } from 'purlin'
import { expect, test } from 'vitest'
import { inEnglish } from '../../src/core/message.ts'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { appWith } from '../web/support.ts'
import { countsOf, csv, refusals, styled, workbook } from './support.ts'

const fields = {
  text: field.text(),
  count: field.integer(),
  big: field.bigint(),
  ratio: field.float(),
  amount: field.decimal({ precision: 15, scale: 2 }),
  fee: field.money({ currency: 'EUR' }),
  paid: field.boolean(),
  grade: field.choice(['A+', 'A-', 'on_hold']),
  days: field.choices(['mon', 'fri']),
  day: field.date(),
  time: field.time(),
  moment: field.instant(),
  data: field.json(),
}
const Thing = model('thing', Object.fromEntries(Object.entries(fields).map(([name, one]) => [name, one.optional()])))

const BERLIN = { timeZone: 'Europe/Berlin' }
const fileOf = (name, cell) =>
  typeof cell === 'string'
    ? csv(`id;${name}`, `1;"${cell.replaceAll('"', '""')}"`)
    : workbook({
        One: [
          ['id', name],
          [1, cell],
        ],
      })

const READ = [
  ['text', ' 007 ', '007'],
  ['text', "'=1+1", '=1+1'],
  ['count', '1.234.567', 1_234_567],
  ['count', '1,234', 1234],
  ['count', '12.0', 12],
  ['count', '4.5E+04', 45_000],
  ['big', '9007199254740993', 9_007_199_254_740_993n],
  ['big', '9.007199254740993E+15', 9_007_199_254_740_993n],
  ['ratio', '1,5e-7', 1.5e-7],
  ['amount', '8.25E+00', '8.25'],
  ['amount', '-5E-02', '-0.05'],
  ['amount', '(1,234.50)', '-1234.50'],
  ['amount', '12,5-', '-12.50'],
  ['amount', "'-3.5", '-3.50'],
  ['amount', 0.1 + 0.2, '0.30'],
  ['fee', '1.234,50 €', '1234.50'],
  ['paid', 'WAHR', true],
  ['paid', false, false],
  ['grade', 'a-', 'A-'],
  ['grade', 'On Hold', 'on_hold'],
  ['days', 'Mon, Fri', ['mon', 'fri']],
  ['day', styled('date', 59), '1900-02-28'],
  ['time', '9:30 pm', '21:30:00'],
  ['time', styled('time', 0.75), '18:00:00'],
  ['moment', '31.01.2027 09:30', new Date('2027-01-31T08:30:00Z')],
  ['moment', '2027-10-31T02:30:00.123+01:00', new Date('2027-10-31T01:30:00.123Z')],
  ['data', '{"a":[1]}', { a: [1] }],
]

const REFUSED = [
  ['count', '1.5', /whole number/],
  ['big', '4.00638E+12', /has rounded this number/],
  ['amount', '0.125', /2 (decimal places|digits)/],
  ['fee', '$5', /Enter a number/],
  ['paid', 'maybe', /yes or no/],
  ['grade', 'A', /Enter one of/],
  ['day', '2027-01-31 09:30', /without a time/],
  ['day', 46_418, /Enter a date/],
  ['moment', '2027-03-28 02:30', /skip this time/],
  ['moment', '2027-10-31 02:30', /show this time twice/],
]

onEachDatabase('importing values', ({ url }) => {
  const app = sharedApp({ models: [Thing], database: url })

  test('reads each kind as people write it, and finds it unchanged the second time', async () => {
    for (const [name, cell, value] of READ) {
      const file = await fileOf(name, cell)
      await importFile(app, Thing, file, BERLIN)
      expect.soft((await app.db(Thing).get(1))[name], String(cell)).toEqual(value)
      expect.soft(countsOf(await importFile(app, Thing, file, BERLIN)), String(cell)).toEqual([0, 0, 1])
    }
  })

  test('refuses what it would have to guess or round', async () => {
    await app.db(Thing).everyRow().deleteMany()
    expect(await refusals(app, Thing, csv('text,count', 'a,1.125'))).toEqual([expect.stringMatching(/decimal mark/)])
    for (const [name, cell, cause] of REFUSED)
      expect.soft(await refusals(app, Thing, await fileOf(name, cell), BERLIN)).toEqual([expect.stringMatching(cause)])
  })

  test('warns of a barcode that a spreadsheet has shortened', async () => {
    const { notes } = await previewImport(app, Thing, fileOf('text', '4,00638E+12'))
    expect(notes.map(inEnglish)).toEqual([expect.stringContaining('Cell B2 holds 4,00638E+12.')])
  })

  test('the report names the zone in which times are read', async () => {
    const { notes } = await previewImport(app, Thing, fileOf('moment', '2027-01-31 09:30'), BERLIN)
    expect(notes.map(inEnglish)).toEqual(['Times without an offset are read in the time zone Europe/Berlin.'])
  })

  test('refuses a column letter that the file does not reach', async () => {
    const file = await workbook({ One: [['id'], [1]] })
    expect(await refusals(app, Thing, file, { columns: { '#C': 'text' } })).toEqual(['The file has no column "C".'])
  })
})

test('an empty cell leaves an optional list that has no items as it is', async () => {
  const Note = model('note', { words: field.list(field.text()).optional(), data: field.json().optional() })
  const app = await appWith({ models: [Note] })
  await app.db(Note).create({ words: [], data: [] })
  await importFile(app, Note, csv('id,words,data', '1,,'))
  expect(await app.db(Note).get(1)).toEqual({ id: 1, words: [], data: null })
})
