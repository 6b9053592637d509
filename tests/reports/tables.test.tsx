import { field } from 'purlin'
import { User } from 'purlin/auth'
import { chart, crossTab, recordSet, report, table, timeSeries } from 'purlin/reports'
import { beforeAll, expect, test } from 'vitest'
import { onEachDatabase, sharedApp } from '../support/databases.ts'
import { recordingLogger } from '../web/support.ts'
import { Buyer, Sale, Sales, shopWith, stock, tablesOn, textOn } from './shop.tsx'

const EURO = field.money({ currency: 'EUR', precision: 19 })
const statement = ({ db }) =>
  db.sudo().sql`select id, branch, amount, at from sale`.as({ amount: EURO, at: field.instant() })

onEachDatabase('reports', ({ url }) => {
  let shown
  const logger = recordingLogger()
  const trial = (name, options) =>
    report(name, { ...options, parts: async (_filters, ctx) => [await shown(ctx)].flat() })
  const all = [Sales, trial('trial'), trial('guarded', { require: 'billing' })]
  const app = sharedApp({ ...shopWith(all), database: url, logger })
  let boss, clerk, users
  beforeAll(async () => {
    users = await stock(app)
    ;[boss, clerk] = [app.client(users.boss), app.client(users.clerk)]
  })
  async function linesOf(parts, query = '', client = boss, name = 'guarded') {
    shown = parts
    const response = await client.get(`/reports/${name}${query}`)
    expect(response.status, await textOn(response.clone())).toBe(200)
    return Object.values(await tablesOn(response))[0]
  }

  test('subtotals follow each group across pages, and totals are of all the rows', async () => {
    const pages = await Promise.all(
      [1, 2].map((page) => tablesOn(boss.get(`/reports/sales?_sort=-amount&_page=${page}`))),
    )
    const [head, total] = ['Buyer › Country|Buyer|State|Amount|Cost|Note|Open', 'Total|||€1,129.30|Average €30.03||']
    expect(pages.map((page) => page['Each sale'])).toEqual([
      [
        head,
        'Austria|Lena|In review|€100.00|€60.00||#3',
        'Austria|Lena|Paid|€20.00|||#5',
        'Austria|Ida|Paid|€9.00|||#4',
        total,
      ],
      [
        head,
        'Austria|Ida|Paid|€0.10|€0.05||#1',
        'Total for Austria|||€129.10|Average €30.03||',
        'Belgium|Omar|Paid|€0.20||<b>late</b>|#2',
        'Total for Belgium|||€0.20|||',
        '|=Mei|Paid|€1,000.00|||#6',
        'Total for None|||€1,000.00|||',
        total,
      ],
    ])
  })

  test('a viewer gets only their rows, columns and parts, on screen, on paper and in an export', async () => {
    for (const path of ['?_size=50&_sort=cost', '/print']) {
      const page = await clerk.get(`/reports/sales${path}`)
      const tables = await tablesOn(page.clone())
      expect(tables['Each sale'].at(-1)).toBe('Total|||€129.30||')
      expect(await textOn(page)).not.toMatch(/Cost|Mei|1,000|Refunds/)
    }
    const { tables } = await (await clerk.get('/reports/sales/export/json?states=paid&_sort=amount')).json()
    expect(tables.map(({ name }) => name)).toEqual(['eachSale', 'months', 'countries', 'figures'])
    expect(tables[0].rows.map(({ amount }) => amount)).toEqual(['0.10', '9.00', '20.00', '0.20'])
    expect(tables[0].rows[0]).toEqual({
      'buyer.country': 'Austria',
      buyer: 'Ida',
      state: 'paid',
      amount: '0.10',
      note: null,
    })
    expect(tables[3].rows).toEqual([{ revenue: '29.30' }])
    expect(await (await clerk.get('/reports/sales/export/csv?_table=0')).text()).toBe('Revenue\r\n129.30\r\n')
    expect((await clerk.get('/reports/sales/export/csv?_table=4')).status).toBe(404)
    expect(await (await boss.get('/reports/sales/export/csv?buyerId=4')).text()).toContain("'=Mei")
  })

  test('a time series has its empty periods, in the zone of the viewer', async () => {
    const months = async (query) => (await tablesOn(clerk.get(`/reports/sales${query}`))).Months.slice(1)
    const rest = ['Mar 2027|€0.00|0|', 'Apr 2027|€129.00|3|€100.00', 'Total|€129.30|5|']
    expect(await months('')).toEqual(['Jan 2027|€0.30|2|€0.20', 'Feb 2027|€0.00|0|', ...rest])
    await app.db(User).update(users.clerk.id, { timeZone: 'Asia/Tokyo' })
    expect(await months('')).toEqual(['Jan 2027|€0.10|1|€0.10', 'Feb 2027|€0.20|1|€0.20', ...rest])
    expect(await months('?period=2026-12-31/2027-01-31')).toEqual([
      'Dec 2026|€0.00|0|',
      'Jan 2027|€0.10|1|€0.10',
      'Total|€0.10|1|',
    ])
    await app.db(User).update(users.clerk.id, { timeZone: null })
    expect(await textOn(clerk.get('/reports/sales?period=0001-01-01/9999-12-31'))).toMatch(
      /Apply.*at most 10,000 periods/,
    )
  })

  test('a cross-tab has a column for each value, and sums both ways', async () => {
    expect((await tablesOn(boss.get('/reports/sales?_sort3=-amount'))).Countries).toEqual([
      'Country|In review|Paid|Total',
      '||€1,000.00|€1,000.00',
      'Austria|€100.00|€29.10|€129.10',
      'Belgium||€0.20|€0.20',
      'Total|€100.00|€1,029.30|€1,129.30',
    ])
  })

  test('SQL needs a permission, also by way of a record set', async () => {
    const byBranch = (ctx) => crossTab(statement(ctx), { row: 'id', column: 'branch', value: 'amount' })
    for (const rows of [statement, (ctx) => () => statement(ctx), (ctx) => recordSet(statement(ctx)), byBranch]) {
      shown = async (ctx) => table(await rows(ctx))
      for (const path of ['', '/export/csv']) expect((await boss.get(`/reports/trial${path}`)).status).toBe(500)
    }
    expect(JSON.stringify(logger.lines, (_key, value) => value?.message ?? value)).toContain('which no policy guards')
    for (const path of ['', '/print', '/export/csv'])
      expect((await clerk.get(`/reports/guarded${path}`)).status).toBe(403)
  })

  test('SQL is sorted, paged, grouped and added up like a query', async () => {
    const parts = (ctx) =>
      table(statement(ctx), { columns: ['id', { name: 'amount', total: 'sum' }], subtotals: 'branch', pageSizes: [3] })
    expect(await linesOf(parts, '?_sort=-amount&_page=2')).toEqual([
      'Branch|Id|Amount',
      '1|2|€0.20',
      '1|1|€0.10',
      'Total for 1||€129.30',
      '2|6|€1,000.00',
      'Total for 2||€1,000.00',
      'Total||€1,129.30',
    ])
    const weekly = async (ctx) => {
      const range = { from: '2027-03-25', to: '2027-04-04' }
      return table(
        await timeSeries(ctx, statement(ctx), { of: 'at', by: 'week', range, figures: { amount: { sum: 'amount' } } }),
      )
    }
    expect(await linesOf(weekly)).toEqual([
      'Week|Amount',
      'Mar 22, 2027|€0.00',
      'Mar 29, 2027|€129.00',
      'Total|€129.00',
    ])
  })

  test('a time series without any row has zeros of the type of its field', async () => {
    const range = { from: '1990-01-01', to: '1990-01-31' }
    const figures = { amount: { sum: 'amount' }, sales: { count: '*' }, largest: { max: 'amount' } }
    const { rows } = await timeSeries({ timeZone: 'UTC' }, app.db(Sale), { of: 'at', by: 'month', range, figures })
    expect(rows).toEqual([{ period: '1990-01-01', amount: '0.00', sales: 0, largest: null }])
  })

  test('sorting the top rows by something else keeps them the top rows', async () => {
    const top = (ctx) =>
      table(ctx.db(Sale).orderBy('-amount').limit(2), { columns: ['id', { name: 'amount', total: 'sum' }] })
    expect(await linesOf(top, '?_sort=amount')).toEqual(['ID|Amount', '3|€100.00', '6|€1,000.00', 'Total|€1,100.00'])
    const groups = (ctx) =>
      table(
        ctx
          .db(Sale)
          .groupBy('buyer.name')
          .aggregate({ sum: { sum: 'amount' } })
          .orderBy('-sum')
          .limit(2),
      )
    expect(await linesOf(groups, '?_sort=sum')).toEqual(['Buyer name|Sum', 'Lena|€120.00', '=Mei|€1,000.00'])
  })

  test('columns reach through relations and counts, beside what the query loads itself', async () => {
    const sales = (ctx) =>
      table(
        ctx
          .db(Sale)
          .where({ id: 3 })
          .select('id')
          .with('buyer', (buyer) => buyer.select('country')),
        {
          columns: [
            'amount',
            'buyer',
            'buyer.salesCount',
            'buyer.rating',
            { label: 'From', value: (sale) => sale.buyer.country },
          ],
        },
      )
    expect(await linesOf(sales)).toEqual(['Amount|Buyer|Buyer › Sales|Buyer › Rating|From', '€100.00|Lena|2|2|Austria'])
    expect(await linesOf(sales, '', clerk, 'trial')).toEqual([
      'Amount|Buyer|Buyer › Sales|From',
      '€100.00|Lena|2|Austria',
    ])
    const buyers = (ctx) => table(ctx.db(Buyer).withCount('sales').orderBy('name').limit(1))
    expect(await linesOf(buyers, '', clerk, 'trial')).toEqual(['ID|Name|Country|Sales', '1|Ida|Austria|2'])
  })

  test('a report of nothing that the viewer may read is refused', async () => {
    const costs = (ctx) =>
      ctx
        .db(Sale)
        .groupBy('state')
        .aggregate({ cost: { sum: 'cost' } })
    shown = (ctx) => [
      table(costs(ctx)),
      chart(costs(ctx), { type: 'pie', title: 'Cost', x: 'state', y: 'cost' }),
      table(ctx.db(Sale).orderBy('cost')),
    ]
    for (const path of ['', '/export/xlsx']) expect((await clerk.get(`/reports/trial${path}`)).status).toBe(403)
  })

  test('a sum keeps every digit, in the database and outside it', async () => {
    const huge = await app.db(Sale).create({ buyerId: 1, at: new Date(), amount: '12345678901234567.89' })
    const columns = [{ name: 'amount', total: 'sum' }]
    for (const rows of [(ctx) => ctx.db(Sale), (ctx) => () => recordSet(ctx.db(Sale))])
      expect((await linesOf((ctx) => table(rows(ctx), { columns }))).at(-1)).toBe('€12,345,678,901,235,697.19')
    await app.db(Sale).delete(huge.id)
  })
})
