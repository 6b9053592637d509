import { defineModule, type Module } from '../../app/module.ts'
import { message } from '../../core/message.ts'
import { byName, refuseUnknownOptions } from '../../core/options.ts'
import type { Layout } from '../../http/context.ts'
import { group, route } from '../../http/routing/table.ts'
import { invalidReport } from './errors.ts'
import { mailJobs } from './mail.tsx'
import { mounted } from './mounted.ts'
import { listPage } from './pages/list.tsx'
import { exportPage, printPage } from './pages/outputs.tsx'
import { reportPage } from './pages/report.tsx'
import { mayOpen, type Report } from './report.ts'

/** What `reports()` takes. */
export interface ReportsOptions {
  readonly reports: readonly Report[]
  /** Default: `/` and its name. */
  readonly path?: string
  /** Wraps its pages, inside the app's own layout. */
  readonly layout?: Layout
  /** The menu that links to the list of reports, or false for none. Default: `main`. */
  readonly menu?: string | false
  /** For a second set of reports. Default: `reports`. */
  readonly name?: string
}

/**
 * Serves reports: a list of them, and for each its page, a print layout and five exports.
 *
 * @example createApp({ modules: [auth(), reports({ reports: [Sales] })] })
 */
export function reports(options: ReportsOptions): Module {
  refuseUnknownOptions('reports()', Array.isArray(options) ? {} : options, [
    'reports',
    'path',
    'layout',
    'menu',
    'name',
  ])
  if (!Array.isArray(options.reports))
    throw invalidReport('reports() was given no reports.', 'Write reports({ reports: [Sales] }).')
  const { name = 'reports', path = `/${name}`, layout, menu = 'main' } = options
  const all = [...byName('reports', options.reports).values()].map((report) => mounted(name, report))
  if (all.some(({ route, index }) => route === index)) throw invalidReport('A report cannot be named "index".')
  const routes = all.map((one) =>
    group(`/${one.report.name}`, { require: one.report.require }, [
      route('/', reportPage(one)),
      route('/print', printPage(one)),
      route('/export/:format', exportPage(one)),
    ]),
  )
  return defineModule({
    name,
    path,
    layout,
    routes: [route('/', listPage(all)), ...routes],
    menu: menu
      ? [
          {
            label: message('Reports'),
            route: '.index',
            icon: 'chart',
            menu,
            async when(ctx) {
              const user = await ctx.visitor()
              return all.some(({ report }) => mayOpen(report, user))
            },
          },
        ]
      : [],
    settings: all.map(({ preferences }) => preferences),
    jobs: all.flatMap(({ route, report }) => (report.mail ? mailJobs(route, report, report.mail) : [])),
  })
}
