import { field } from 'purlin'
import { adminModel } from 'purlin/admin'
import { chart, crossTab, during, figure, recordSet, report, table, timeSeries } from 'purlin/reports'
import { typeOf } from './same.ts'
import { Ticket } from './schema.ts'

report('tickets', {
  filters: { period: field.dateRange().optional(), status: field.choice(['open', 'closed']).default('open') },
  forget: ['status'],
  async parts({ period, status }, ctx) {
    typeOf(status).is<'open' | 'closed'>()
    const tickets = during(ctx, ctx.db(Ticket), 'createdAt', period).where({ status })
    const daily = await timeSeries(ctx, tickets, { of: 'createdAt', by: 'day', figures: { views: { sum: 'views' } } })
    typeOf(daily.rows).is<readonly { period: string; views: number }[]>()
    const groups = tickets.groupBy('status', { by: 'author.name' }).aggregate({ count: { count: '*' } })
    const set = (await recordSet(groups)).addColumn('twice', (row) => row.count * 2).dropColumns('count', 'by')
    typeOf(set.rows).is<readonly { status: 'open' | 'closed'; twice: number }[]>()
    return [
      figure({ label: 'Open', value: () => tickets.count(), tone: (count) => count > 10 && 'error' }),
      table(tickets, {
        columns: ['title', 'author', 'author.name', 'repliesCount', { name: 'due', cell: (row) => <b>{row.due}</b> }],
      }),
      table(async () => [{ size: 1 }], { columns: [{ label: 'Twice', value: (row) => row.size * 2, total: 'sum' }] }),
      table(await crossTab(groups, { row: 'by', column: 'status', value: 'count' })),
      chart(daily, { type: 'line', title: 'Views', x: 'period', y: 'views' }),
      // @ts-expect-error: no such column
      table(tickets, { columns: ['titel'] }),
      // @ts-expect-error: no such column
      chart(set, { type: 'pie', title: 'Counts', x: 'status', y: 'count' }),
    ]
  },
})
// @ts-expect-error: no such filter
report('other', { filters: { q: field.text().optional() }, forget: ['search'], parts: () => [] })

adminModel(Ticket, { columns: ['title', 'author.name', 'repliesCount'], search: ['title'], sort: '-due' })
// @ts-expect-error: no such column
adminModel(Ticket, { columns: ['titel'] })
