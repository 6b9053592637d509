import { type Actor, createApp, defineModule, route } from 'purlin'
import { admin } from 'purlin/admin'
import { chart, figure, report, reports, table, timeSeries } from 'purlin/reports'
import { heldMegabytes, peakMegabytes } from './memory.ts'
import { Sale } from './stream-model.ts'

// Serves the admin and a report in a process of its own, so that the peak of its memory is that of one export.

const reader: Actor = { id: 1, name: 'Reader', email: '', can: () => true, scopes: () => [] }
const routes = [route('/peak', (ctx) => ctx.json(peakMegabytes())), route('/held', (ctx) => ctx.json(heldMegabytes()))]
const bench = defineModule({ name: 'bench', authenticator: { visitor: () => reader }, routes })

const Sales = report('sales', {
  async parts(_filters, ctx) {
    const sales = ctx.db(Sale)
    const figures = { total: { sum: 'amount' } } as const
    const byMonth = await timeSeries(ctx, sales, { of: 'soldAt', by: 'month', figures })
    return [
      figure({ label: 'Sales counted', value: () => sales.count() }),
      chart(byMonth, { type: 'bar', title: 'By month', x: 'period', y: 'total' }),
      table(sales.orderBy('-amount'), { columns: ['customer', 'soldAt', { name: 'amount', total: 'sum' }] }),
    ]
  },
})

const app = createApp({
  models: [Sale],
  modules: [bench, admin(), reports({ reports: [Sales] })],
  pages: false,
  timeZone: 'Europe/Berlin',
})
process.send?.(await app.listen({ port: 0, host: '127.0.0.1' }))
