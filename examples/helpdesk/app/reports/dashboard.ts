import { chart, during, figure, report, table } from 'purlin/reports'
import { backlogOf } from './backlog.ts'
import { deskId, lastDays, ticketsOf } from './filters.ts'
import { openedAndClosed } from './flow.ts'

export const Dashboard = report('dashboard', {
  title: 'Dashboard',
  help: 'Where things stand today.',
  filters: { deskId },
  refresh: 60,
  async parts({ deskId }, ctx) {
    const range = lastDays(ctx)
    const recent = during(ctx, ticketsOf(ctx, deskId), 'createdAt', range)
    const { unsolved, groups } = backlogOf(ctx, deskId)
    const waiting = unsolved.where({ waitingSince: { isNull: false } })
    const byCategory = recent
      .groupBy({ category: 'category.name' })
      .aggregate({ tickets: { count: '*' } })
      .orderBy('-tickets')
    return [
      figure({ label: 'Unsolved', value: () => unsolved.count(), href: ctx.url('reports.backlog') }),
      figure({ label: 'Unassigned', value: () => unsolved.where({ assigneeId: null }).count() }),
      figure({
        label: 'Overdue',
        value: () => unsolved.where({ due: { lt: range.to } }).count(),
        tone: (count) => count > 0 && 'error',
      }),
      figure({ label: 'Time to first reply', value: () => recent.avg('firstReply'), format: 'duration' }),
      chart(await openedAndClosed(ctx, deskId, range, 'week'), {
        type: 'line',
        title: 'Opened and closed',
        x: 'period',
        y: ['opened', 'closed'],
      }),
      chart(groups, {
        type: 'stackedBar',
        title: 'Backlog',
        x: 'assignee',
        y: 'tickets',
        series: 'status',
        width: 'half',
      }),
      chart(byCategory, { type: 'pie', title: 'By category', x: 'category', y: 'tickets', width: 'half' }),
      table(waiting.orderBy('waitingSince').limit(5), {
        title: 'Waiting longest',
        columns: [{ name: 'title', href: ({ id }) => `/tickets/${id}` }, 'desk', 'assignee', 'waitingSince'],
      }),
    ]
  },
})
