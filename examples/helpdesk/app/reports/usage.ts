import { filter } from 'purlin'
import { chart, during, report, table, timeSeries } from 'purlin/reports'
import { PageViews } from '../models/page-views.ts'
import { by, lastDays, period } from './filters.ts'

/** Counts each page that is shown under its pattern, such as `/tickets/:id`. Who saw it is not kept. */
export const countViews = filter({
  only: ['get'],
  after(ctx, reply) {
    const { route, app } = ctx
    if (!route || reply.status !== 200 || !reply.headers['content-type']?.includes('text/html')) return
    const counted = { day: app.clock.now().toISOString().slice(0, 10), page: route.path, views: 1 }
    ctx.defer(() => app.db(PageViews).upsert(counted, { update: { views: { increment: 1 } } }))
  },
})

export const Usage = report('usage', {
  title: 'Usage by page',
  help: 'Which pages are opened, and how often.',
  require: 'usage.read',
  filters: { period, by },
  async parts({ period, by }, ctx) {
    const range = period ?? lastDays(ctx)
    const counted = during(ctx, ctx.db(PageViews), 'day', range)
    const figures = { views: { sum: 'views' } } as const
    return [
      chart(await timeSeries(ctx, counted, { of: 'day', by, range, figures }), {
        type: 'bar',
        title: 'Views',
        x: 'period',
        y: 'views',
      }),
      table(counted.groupBy('page').aggregate(figures).orderBy('-views'), {
        columns: ['page', { name: 'views', total: 'sum' }],
      }),
    ]
  },
})
