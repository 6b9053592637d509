import { EXPORT_FORMATS } from '../../../exports/document.ts'
import { exportReply } from '../../../exports/export.ts'
import { field } from '../../../fields/field.ts'
import type { Context } from '../../../http/context.ts'
import { BadQuery } from '../../../http/errors/describe.ts'
import { type Page, page } from '../../../http/routing/page.ts'
import { Icon } from '../../../ui/icon.tsx'
import { PageHeading } from '../../../ui/shell.tsx'
import { Theme } from '../../../ui/theme.tsx'
import { Script, Stylesheet } from '../../../view/built-ins.ts'
import { exportOf } from '../document.ts'
import { filterNotes, pathTo, queryOf, readFilters } from '../filters.ts'
import { askedSort, type Mounted } from '../mounted.ts'
import { resultsView, STYLESHEET } from './results.tsx'

/** These pages hold what their address says, and nothing that is remembered. */
async function asked(ctx: Context, { report, form }: Mounted) {
  const { values: filters, state, layout } = await readFilters(ctx, report, form)
  if (state.problems.length > 0) throw new BadQuery(state.problems)
  return { filters, notes: await filterNotes(ctx, report, filters, { ctx, layout }) }
}

export function exportPage(mounted: Mounted): Page {
  return page({
    name: `${mounted.report.name}.export`,
    params: { format: field.choice(EXPORT_FORMATS) },
    query: { _table: field.integer({ min: 0 }).optional() },
    async get(ctx) {
      const { format } = ctx.params
      const wanted = { ...(await asked(ctx, mounted)), table: ctx.query._table ?? undefined }
      const document = await exportOf(ctx, mounted.report, format, {
        ...wanted,
        sortOf: (table) => askedSort(ctx, table),
      })
      return exportReply(ctx, document, format)
    },
  })
}

export function printPage(mounted: Mounted): Page {
  const { report, route } = mounted
  return page({
    name: `${report.name}.print`,
    standalone: true,
    async get(ctx) {
      const { filters, notes } = await asked(ctx, mounted)
      return (
        <Theme>
          <Stylesheet href={STYLESHEET} />
          <Script src="/_purlin/ui/print.js" />
          <main class="report paper">
            <PageHeading title={ctx.t(report.title)}>
              <a class="button quiet" href={pathTo(ctx, route, queryOf(report, filters))}>
                {ctx.t('Back')}
              </a>
              <button type="button" class="scripted" data-print>
                <Icon name="print" />
                {ctx.t('Print')}
              </button>
            </PageHeading>
            <p class="muted">{[...notes, ctx.format.dateTime(ctx.app.clock.now())].join(' · ')}</p>
            {await resultsView(ctx, mounted, filters, true)}
          </main>
        </Theme>
      )
    },
  })
}
