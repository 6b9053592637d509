import { execFileSync } from 'node:child_process'
import { field, model } from 'purlin'
import { auth } from 'purlin/auth'
import { crossTab, recordSet, report, reports, table } from 'purlin/reports'
import { beforeAll, expect, inject, test } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { tablesOn } from './shop.tsx'

const Client = model('client', { name: field.text({ order: 'caseless' }) })
const Bill = model(
  'bill',
  {
    client: field.ref(Client).optional(),
    tag: field.text({ order: 'caseless' }),
    at: field.instant(),
    amount: field.decimal({ precision: 8, scale: 2 }),
    fee: field.float().default(0.4),
  },
  { stamps: true, softDelete: true },
)
const AMOUNT = { name: 'amount', total: 'sum' }

onEachDatabase('the totals of a report', ({ url }) => {
  let shown, boss
  const trial = report('trial', { parts: async (_filters, ctx) => [await shown(ctx.db(Bill))] })
  const modules = [auth(), reports({ reports: [trial] })]
  const app = sharedApp({
    models: [Client, Bill],
    modules,
    database: url,
    languages: ['en', 'de'],
    timeZone: 'Europe/Berlin',
  })
  beforeAll(async () => {
    await app.db(Client).createMany([{ name: 'Kim' }, { name: 'Kim' }, { name: 'ann' }])
    const bills = [
      [1, 'web', '2027-01-10T12:00Z', '9.00'],
      [2, 'Web', '2027-01-20T12:00Z', '100.00'],
      [1, 'web', '2027-01-31T23:30Z', '20.00'],
      [3, 'shop', '2027-02-10T12:00Z', '3.00'],
      [null, 'shop', '2027-02-11T12:00Z', '4.00'],
    ]
    await app
      .db(Bill)
      .createMany(bills.map(([clientId, tag, at, amount]) => ({ clientId, tag, at: new Date(at), amount })))
    boss = app.client(await app.createUser({ email: 'boss@example.com', admin: true }))
  })
  /** The screen asks the database for its totals, and paper adds up the rows. The two must agree. */
  async function linesOf(part) {
    shown = part
    const [onScreen] = Object.values(await tablesOn(boss.get('/reports/trial')))
    expect(Object.values(await tablesOn(boss.get('/reports/trial/print')))).toEqual([onScreen])
    return onScreen
  }
  const totalsOf = async (part) => (await linesOf(part)).filter((line) => line.startsWith('Total'))
  const ways = {
    query: (bills) => bills,
    'query with a limit': (bills) => bills.limit(10),
    'query with few fields': (bills) => bills.select('id').with('client', (client) => client.select('name')),
    'record set': (bills) => () => recordSet(bills.with('client')),
  }

  test.each(Object.keys(ways))('two related rows of one name have a subtotal each, in a %s', async (way) => {
    expect(await totalsOf((bills) => table(ways[way](bills), { columns: [AMOUNT], subtotals: 'client' }))).toEqual([
      'Total for ann|3.00',
      'Total for Kim|29.00',
      'Total for Kim|100.00',
      'Total for None|4.00',
      'Total|136.00',
    ])
  })

  test('subtotals are of the rows within a limit', async () => {
    const top = (bills) => table(bills.orderBy('-amount').limit(2), { columns: [AMOUNT], subtotals: 'client' })
    expect(await totalsOf(top)).toEqual(['Total for Kim|20.00', 'Total for Kim|100.00', 'Total|120.00'])
  })

  test('two related rows of one name have a row or a column each in a cross-tab', async () => {
    const crossed = (row, column) => (bills) =>
      table(() => crossTab(bills.where({ clientId: { in: [1, 2] } }), { row, column, value: 'amount' }))
    expect(await linesOf(crossed('client', 'fee'))).toEqual([
      'Client|0.4|Total',
      'Kim|29.00|29.00',
      'Kim|100.00|100.00',
      'Total|129.00|129.00',
    ])
    expect((await linesOf(crossed('fee', 'client'))).slice(0, 2)).toEqual([
      'Fee|Kim|Kim|Total',
      '0.4|29.00|100.00|129.00',
    ])
  })

  test.each(Object.keys(ways))('texts that are sorted as one have one subtotal, in a %s', async (way) => {
    expect(await totalsOf((bills) => table(ways[way](bills), { columns: [AMOUNT], subtotals: 'tag' }))).toEqual([
      'Total for shop|7.00',
      'Total for web|129.00',
      'Total|136.00',
    ])
  })

  test('instants that are shown as months have a subtotal for each of the viewer’s months', async () => {
    const columns = [{ name: 'at', format: 'month' }, AMOUNT]
    expect(await totalsOf((bills) => table(bills, { columns, subtotals: 'at' }))).toEqual([
      'Total for Jan 2027|109.00',
      'Total for Feb 2027|27.00',
      'Total|136.00',
    ])
  })

  test('worked-out decimals are compared by their worth', async () => {
    const columns = ['id', { label: 'Gross', value: (bill) => bill.amount, total: 'max' }]
    expect(await totalsOf((bills) => table(bills, { columns }))).toEqual(['Total|Greatest 100.00'])
  })

  test.skipIf(!inject('pdftotext'))('a PDF says which of its totals is an average', async () => {
    shown = (bills) => table(bills, { columns: ['tag', { name: 'amount', total: 'avg' }] })
    const input = Buffer.from(await (await boss.get('/reports/trial/export/pdf')).arrayBuffer())
    expect(String(execFileSync('pdftotext', ['-layout', '-', '-'], { input }))).toMatch(/Total\s+Average 27.20/)
  })

  test('the columns that Purlin adds have German headers', async () => {
    shown = (bills) => table(bills, { columns: ['createdAt', 'updatedAt', 'deletedAt'] })
    const csv = await boss.get('/reports/trial/export/csv', { headers: { 'accept-language': 'de' } })
    expect(await csv.text()).toMatch(/^Erstellt am,Geändert am,Gelöscht am\r/)
  })

  test('a wide table is printed in parts, each with the first column and its own totals', async () => {
    const amounts = Array.from({ length: 13 }, (_, at) => ({ ...AMOUNT, label: `A${at}` }))
    shown = (bills) => table(bills, { columns: ['tag', ...amounts] })
    const parts = Object.values(await tablesOn(boss.get('/reports/trial/print')))
    expect(parts.map((lines) => [lines[0], lines.at(-1)])).toEqual([
      ['Tag|A0|A1|A2|A3|A4|A5|A6', `Total${'|136.00'.repeat(7)}`],
      ['Tag|A7|A8|A9|A10|A11|A12', `Total${'|136.00'.repeat(6)}`],
    ])
  })

  test('showing fewer places does not change what is added up', async () => {
    const columns = ['id', { name: 'fee', currency: 'EUR', digits: 0, total: 'sum' }]
    expect(await totalsOf((bills) => table(bills, { columns }))).toEqual(['Total|€2'])
  })
})
