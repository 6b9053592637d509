import type { WorkContext } from 'purlin'
import { chart, crossTab, report, table } from 'purlin/reports'
import { deskId, ticketsOf } from './filters.ts'

export function backlogOf(ctx: WorkContext, desk: number | null) {
  const unsolved = ticketsOf(ctx, desk).where({ status: { ne: 'closed' } })
  return {
    unsolved,
    groups: unsolved.groupBy({ assignee: 'assignee.name' }, 'status').aggregate({ tickets: { count: '*' } }),
  }
}

export const Backlog = report('backlog', {
  title: 'Backlog',
  help: 'The unsolved tickets, by status and assignee.',
  filters: { deskId },
  parts({ deskId }, ctx) {
    const { unsolved, groups } = backlogOf(ctx, deskId)
    return [
      chart(groups, {
        type: 'stackedBar',
        title: 'By assignee',
        x: 'assignee',
        y: 'tickets',
        series: 'status',
        width: 'half',
      }),
      table(() => crossTab(groups, { row: 'assignee', column: 'status', value: 'tickets' }), {
        title: 'By status',
        width: 'half',
      }),
      table(unsolved.orderBy('createdAt'), {
        title: 'Tickets',
        columns: [
          'assignee',
          { name: 'title', href: ({ id }) => `/tickets/${id}` },
          { name: 'priority', tone: ({ priority }) => priority === 'urgent' && 'error' },
          'status',
          { name: 'repliesCount', total: 'sum' },
          { name: 'createdAt', label: 'Opened', format: 'date' },
        ],
      }),
    ]
  },
})
