import { Forbidden } from '../../../core/errors.ts'
import { ExportMenu } from '../../../exports/menu.tsx'
import { Control } from '../../../forms/control.tsx'
import type { FormState } from '../../../forms/state.ts'
import { Form } from '../../../forms/view.tsx'
import type { Context, Result } from '../../../http/context.ts'
import { type Page, page } from '../../../http/routing/page.ts'
import { Icon } from '../../../ui/icon.tsx'
import { Part } from '../../../ui/part.tsx'
import { PageHeading } from '../../../ui/shell.tsx'
import { Theme } from '../../../ui/theme.tsx'
import { Stylesheet } from '../../../view/built-ins.ts'
import type { Child } from '../../../view/node.ts'
import { DEFAULTS, filterNotes, pathTo, queryOf, readFilters } from '../filters.ts'
import { besideUrl, type Mounted } from '../mounted.ts'
import { resultsView, STYLESHEET } from './results.tsx'
import { removeTab, SavedTabs, saveTab, TabButton, TabForm } from './tabs.tsx'

function Filters({ mounted, state }: { mounted: Mounted; state: FormState }, ctx: Context): Child {
  return (
    <section class="card report-filters unprinted" aria-label={ctx.t('Filters')}>
      <Form of={state} submit={false}>
        {Object.keys(mounted.report.filters).map((name) => (
          <Control of={state} name={name} />
        ))}
        <div class="actions">
          <button type="submit">{ctx.t('Apply')}</button>
          <button type="submit" class="quiet" name="_reset" value="true" formnovalidate>
            {ctx.t('Reset')}
          </button>
        </div>
      </Form>
    </section>
  )
}

async function show(ctx: Context, mounted: Mounted): Promise<Result> {
  const { report, preferences, route } = mounted
  const names = Object.keys(report.filters)
  const keeps = names.length > 0 && (await ctx.visitor()) !== null
  const { remembered = '', tabs = [] } = keeps ? await preferences.get(ctx) : {}
  // A filter may have gone from the report since it was remembered.
  const known = [...new URLSearchParams(remembered)].filter(
    ([name]) => names.includes(name) && !report.forget?.includes(name),
  )
  if (known.length > 0 && ctx.method !== 'POST' && ![DEFAULTS, ...names].some((name) => ctx.searchParams.has(name)))
    return ctx.redirect(pathTo(ctx, route, new URLSearchParams([...known, ...ctx.searchParams])))

  const { values, state, layout } = await readFilters(ctx, report, mounted.form)
  const isSound = state.problems.length === 0
  const saved = { mounted, tabs, query: isSound ? String(queryOf(report, values)) : '?' }
  const notes = isSound ? await filterNotes(ctx, report, values, { ctx, layout }) : []
  const view = (
    <Theme>
      <Stylesheet href={STYLESHEET} />
      <Part id="report" class="report" refresh={report.refresh}>
        <div data-update="false">
          <PageHeading title={ctx.t(report.title)} trail={[{ label: ctx.t('Reports'), href: ctx.url(mounted.index) }]}>
            {isSound && [
              keeps && <TabButton {...saved} />,
              <a class="button quiet" href={besideUrl(ctx, mounted, 'print')}>
                <Icon name="print" />
                {ctx.t('Print')}
              </a>,
              <ExportMenu href={(format) => besideUrl(ctx, mounted, 'export', { format })} />,
            ]}
          </PageHeading>
        </div>
        {report.help && <p class="muted">{ctx.t(report.help)}</p>}
        <p class="printed">{notes.join(' · ')}</p>
        <SavedTabs {...saved} />
        {names.length > 0 && <Filters mounted={mounted} state={state} />}
        {isSound && (await resultsView(ctx, mounted, values, false))}
      </Part>
    </Theme>
  )
  return isSound ? view : ctx.html(view, { status: 400 })
}

async function receive(ctx: Context, mounted: Mounted): Promise<Result> {
  const { report, preferences, route, form } = mounted
  const user = await ctx.visitor()
  const sent = await ctx.body.peek()
  const removed = sent.get('_remove')
  if (removed !== null || (await TabForm.wasSent(ctx))) {
    if (!user) throw new Forbidden()
    if (removed !== null) return removeTab(ctx, mounted, removed)
    const { values, state } = await readFilters(ctx, report, form)
    return state.problems.length > 0 ? ctx.redirect(ctx.href) : saveTab(ctx, mounted, String(queryOf(report, values)))
  }
  if (sent.has('_reset')) {
    if (user) await preferences.reset(ctx, ['remembered'])
    return ctx.redirect(ctx.url(route))
  }
  return form.submit(ctx, {
    async valid(values) {
      if (user) await preferences.set(ctx, { remembered: String(queryOf(report, values, report.forget)) })
      const kept = [...ctx.searchParams].filter(([name]) => /^_(?:sort|size)/.test(name))
      const query = [...queryOf(report, values)]
      return ctx.redirect(
        pathTo(ctx, route, new URLSearchParams(query.length > 0 ? [...query, ...kept] : [[DEFAULTS, 'true'], ...kept])),
      )
    },
  })
}

export function reportPage(mounted: Mounted): Page {
  return page({ name: mounted.report.name, get: (ctx) => show(ctx, mounted), post: (ctx) => receive(ctx, mounted) })
}
