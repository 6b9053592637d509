import { allowed, field, model, policy } from 'purlin'
import { auth } from 'purlin/auth'
import { chart, crossTab, during, figure, report, reports, table, timeSeries } from 'purlin/reports'

export const Buyer = model('buyer', {
  name: field.text(),
  country: field.text().optional(),
  rating: field.integer().default(0).restricted({ read: 'billing' }),
  get sales() {
    return field.many(Sale)
  },
})
export const Sale = model('sale', {
  buyer: field.ref(Buyer),
  at: field.instant(),
  amount: field.money({ currency: 'EUR', precision: 19 }),
  cost: field.money({ currency: 'EUR' }).optional().restricted({ read: 'billing' }),
  state: field.choice(['paid', 'inReview']).default('paid'),
  branch: field.integer().default(1),
  note: field.text().optional(),
})
export const Refund = model('refund', { sale: field.ref(Sale), amount: field.money({ currency: 'EUR' }) })

const policies = [
  policy(Buyer, { read: (user) => user.can('everywhere') || { sales: { some: allowed('read') } } }),
  policy(Sale, { read: (user) => user.can('everywhere') || { branch: 1 } }),
]

export const Sales = report('sales', {
  help: 'What was sold, and to whom.',
  filters: {
    period: field.dateRange().optional(),
    buyerId: field.ref(Buyer).optional(),
    states: field.choices(['paid', 'inReview']).default(['paid', 'inReview']),
    search: field.text().optional(),
  },
  forget: ['search'],
  async parts({ period, buyerId, states, search }, ctx) {
    const filter = { state: { in: states }, ...(buyerId && { buyerId }), ...(search && { note: { contains: search } }) }
    const sales = during(ctx, ctx.db(Sale), 'at', period).where(filter)
    const figures = { amount: { sum: 'amount' }, sales: { count: '*' }, largest: { max: 'amount' } }
    const byMonth = await timeSeries(ctx, sales, { of: 'at', by: 'month', range: period, figures })
    const byCountry = sales.groupBy({ country: 'buyer.country' }, 'state').aggregate({ amount: { sum: 'amount' } })
    return [
      figure({ label: 'Revenue', value: () => sales.sum('amount'), currency: 'EUR' }),
      figure({ label: 'Cost', value: () => sales.sum('cost'), currency: 'EUR', tone: () => 'warning' }),
      chart(byMonth, { type: 'line', title: 'By month', x: 'period', y: 'amount', width: 'half' }),
      chart(byCountry, {
        type: 'stackedBar',
        title: 'By country',
        x: 'country',
        y: 'amount',
        series: 'state',
        width: 'half',
      }),
      table(sales, {
        title: 'Each sale',
        columns: [
          'buyer.country',
          { name: 'buyer', href: (sale) => `/buyers/${sale.buyerId}` },
          { name: 'state', tone: (sale) => sale.state === 'inReview' && 'warning' },
          { name: 'amount', total: 'sum' },
          { name: 'cost', total: 'avg' },
          'note',
          { label: 'Open', cell: (sale) => <a href={`/sales/${sale.id}`}>#{sale.id}</a> },
        ],
        subtotals: 'buyer.country',
        pageSizes: [3, 50],
      }),
      table(byMonth, { title: 'Months', width: 'half' }),
      table(() => crossTab(byCountry, { row: 'country', column: 'state', value: 'amount' }), {
        title: 'Countries',
        width: 'half',
      }),
      table(ctx.db(Refund), { title: 'Refunds' }),
    ]
  },
})

export function shopWith(all, more = {}) {
  return { models: [Buyer, Sale, Refund], policies, modules: [auth(), reports({ reports: all })], ...more }
}

export async function stock(app) {
  const buyers = [
    ['Ida', 'Austria'],
    ['Omar', 'Belgium'],
    ['Lena', 'Austria'],
    ['=Mei', null],
  ]
  await app.db(Buyer).createMany(buyers.map(([name, country], at) => ({ name, country, rating: at })))
  const sales = [
    [1, '2027-01-10T12:00:00Z', '0.10', { cost: '0.05' }],
    [2, '2027-01-31T23:30:00Z', '0.20', { note: '<b>late</b>' }],
    [3, '2027-04-02T12:00:00Z', '100.00', { cost: '60.00', state: 'inReview' }],
    [1, '2027-04-03T12:00:00Z', '9.00', {}],
    [3, '2027-04-04T12:00:00Z', '20.00', {}],
    [4, '2027-04-05T12:00:00Z', '1000.00', { branch: 2 }],
  ]
  await app
    .db(Sale)
    .createMany(sales.map(([buyerId, at, amount, rest]) => ({ buyerId, at: new Date(at), amount, ...rest })))
  return {
    boss: await app.createUser({ email: 'boss@example.com', password: 'correct horse', admin: true }),
    clerk: await app.createUser({ email: 'clerk@example.com' }),
  }
}

const plain = (html) =>
  html
    .replace(/<[^>]*>/g, '')
    .replace(/&lt;/g, '<')
    .replace(/&gt;/g, '>')
    .replace(/\s+/g, ' ')
    .trim()

/** The page's tables by their captions, each as lines with bars between the cells. */
export async function tablesOn(response) {
  const html = await (await response).text()
  const found = [...html.matchAll(/<section class="data-table" aria-label="([^"]*)".*?<\/section>/gs)]
  const linesOf = (table) =>
    [...table.matchAll(/<tr.*?<\/tr>/gs)].map(([row]) =>
      [...row.matchAll(/<t[dh][ >].*?<\/t[dh]>/gs)].map(([cell]) => plain(cell)).join('|'),
    )
  return Object.fromEntries(found.map(([table, caption]) => [caption, linesOf(table)]))
}

export async function textOn(response) {
  return plain((await (await response).text()).replace(/.*<body/s, '<').replaceAll('<', ' <'))
}
