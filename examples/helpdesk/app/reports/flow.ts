import type { DateRange, WorkContext } from 'purlin'
import { chart, report, table, timeSeries } from 'purlin/reports'
import { by, deskId, lastDays, period, ticketsOf } from './filters.ts'

export async function openedAndClosed(
  ctx: WorkContext,
  desk: number | null,
  range: DateRange,
  by: 'day' | 'week' | 'month',
) {
  const tickets = ticketsOf(ctx, desk)
  const figures = { count: { count: '*' } } as const
  const opened = await timeSeries(ctx, tickets, { of: 'createdAt', by, range, figures })
  const closed = await timeSeries(ctx, tickets, { of: 'closedAt', by, range, figures })
  return opened
    .addColumn('opened', ({ count }) => count, { label: 'Opened', total: 'sum' })
    .addColumn('closed', (_row, at) => closed.rows[at]?.count ?? 0, { label: 'Closed', total: 'sum' })
    .addColumn('change', (row) => row.opened - row.closed, { label: 'Change of the backlog', total: 'sum' })
    .dropColumns('count')
}

export const Flow = report('flow', {
  title: 'Opened and closed',
  help: 'Whether the team keeps up with what comes in.',
  filters: { deskId, period, by },
  async parts({ deskId, period, by }, ctx) {
    const rows = await openedAndClosed(ctx, deskId, period ?? lastDays(ctx), by)
    return [
      chart(rows, { type: 'line', title: 'Tickets', x: 'period', y: ['opened', 'closed'] }),
      table(rows, {
        columns: ['period', 'opened', 'closed', { name: 'change', tone: ({ change }) => change > 2 && 'warning' }],
      }),
    ]
  },
})
