import { chart, during, figure, report, table, timeSeries } from 'purlin/reports'
import { by, deskId, lastDays, period, ticketsOf } from './filters.ts'

const SLOW = 4 * 3600

export const FirstReply = report('first-reply', {
  title: 'Time to first reply',
  help: 'How long customers wait until an agent first answers.',
  filters: { deskId, period, by },
  async parts({ deskId, period, by }, ctx) {
    const range = period ?? lastDays(ctx)
    const answered = during(ctx, ticketsOf(ctx, deskId), 'createdAt', range).where({ firstReply: { isNull: false } })
    const figures = { tickets: { count: '*' }, average: { avg: 'firstReply' }, longest: { max: 'firstReply' } } as const
    const overTime = await timeSeries(ctx, answered, { of: 'createdAt', by, range, figures })
    return [
      figure({ label: 'Average', value: () => answered.avg('firstReply'), format: 'duration' }),
      figure({ label: 'Longest', value: () => answered.max('firstReply'), format: 'duration' }),
      figure({ label: 'Tickets', value: () => answered.count() }),
      chart(overTime, { type: 'bar', title: 'Average', x: 'period', y: 'average', format: 'duration' }),
      table(answered.groupBy({ assignee: 'assignee.name' }).aggregate(figures), {
        title: 'By assignee',
        columns: [
          'assignee',
          { name: 'tickets', total: 'sum' },
          { name: 'average', format: 'duration', tone: ({ average }) => Number(average) > SLOW && 'warning' },
          { name: 'longest', format: 'duration', total: 'max' },
        ],
      }),
    ]
  },
})
